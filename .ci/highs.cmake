# HiGHS takes three times as long to compile with optimisation, and the tests' programs are small.
set(CMAKE_CXX_FLAGS_RELEASE "-O0 -DNDEBUG" CACHE STRING "" FORCE)
