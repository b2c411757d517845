cmake_minimum_required(VERSION 3.18)
project(farwing VERSION 0.2.0 DESCRIPTION "Line-by-line radiative transfer" LANGUAGES C)

option(FARWING_WERROR "Treat compiler warnings as errors" OFF)
option(FARWING_FUZZ "Link the libFuzzer targets (needs clang)" OFF)
set(FARWING_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_FLAGS_RELEASE "-O2")
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON) # for libraries from modules, Spack or conda

add_compile_options(-Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
                    -fno-math-errno)
if(CMAKE_C_COMPILER_ID MATCHES Clang)
  add_compile_options(-Wno-pass-failed) # `omp simd` is a hint, which it need not take
endif()
if(FARWING_WERROR)
  add_compile_options(-Werror)
endif()
if(FARWING_SANITIZE)
  add_compile_options(-O1 -g1 -fsanitize=${FARWING_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${FARWING_SANITIZE})
endif()

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
include(cmake/Library.cmake)
include(cmake/Atmospheres.cmake)
include(cmake/Python.cmake)
if(SKBUILD)
  include(cmake/Wheel.cmake)
else()
  include(cmake/Install.cmake)
endif()

# The targets `tests` and `benchmarks` are built only when asked for.
add_subdirectory(benchmarks EXCLUDE_FROM_ALL)
pkg_check_modules(CHECK QUIET IMPORTED_TARGET check)
if(CHECK_FOUND)
  enable_testing()
  add_subdirectory(tests EXCLUDE_FROM_ALL)
else()
  message(STATUS "The Check library was not found, so there is no target `tests`")
endif()
