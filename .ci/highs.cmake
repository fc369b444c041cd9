# HiGHS takes three times as long to compile with optimisation, and the tests' programs are small.
set(CMAKE_CXX_FLAGS_RELEASE "-O0 -DNDEBUG" CACHE STRING "" FORCE)
# Most of what is left goes on reading the same headers for each source file.
set(CMAKE_UNITY_BUILD ON CACHE BOOL "" FORCE)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 24 CACHE STRING "" FORCE)
