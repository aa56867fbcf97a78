// SystemC's library refers to sc_main even where a program has its own main.
extern "C" [[gnu::weak]] int sc_main(int /*count*/, char** /*arguments*/) { return 1; }
