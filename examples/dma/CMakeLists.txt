cmake_minimum_required(VERSION 3.25)
project(dma LANGUAGES CXX)

find_package(oldiron 0.1 REQUIRED)

add_executable(dma main.cpp)
target_link_libraries(dma PRIVATE oldiron::bus)
