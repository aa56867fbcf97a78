cmake_minimum_required(VERSION 3.25)
project(simulate LANGUAGES CXX)

# From an install, or with -DOLDIRON_GIT=URL from the sources.
if(OLDIRON_GIT)
  include(FetchContent)
  FetchContent_Declare(oldiron GIT_REPOSITORY ${OLDIRON_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(oldiron)
else()
  find_package(oldiron 0.1 REQUIRED)
endif()

add_executable(simulate main.cpp)
target_link_libraries(simulate PRIVATE oldiron::oldiron)
