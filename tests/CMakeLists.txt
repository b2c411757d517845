# Each tests/FOLDER/test_NAME.c is one Check program, FOLDER_NAME. Other C files in a folder are
# shared by that folder's programs.
pkg_check_modules(CHECK REQUIRED IMPORTED_TARGET check)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(test_support PUBLIC FARWING_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(test_support PUBLIC farwing_static PkgConfig::CHECK)

file(GLOB programs CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.c)
foreach(source IN LISTS programs)
  string(REGEX REPLACE "(.*)/test_(.*)\\.c" "\\1_\\2" name ${source})
  get_filename_component(folder ${source} DIRECTORY)
  file(GLOB shared_sources CONFIGURE_DEPENDS ${folder}/*.c)
  list(FILTER shared_sources EXCLUDE REGEX "/test_[^/]*\\.c$")
  add_executable(${name} ${source} ${shared_sources})
  target_link_libraries(${name} PRIVATE test_support)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES LABELS unit)
endforeach()
