# Each tests/FOLDER/test_NAME.c is one Check program, FOLDER_NAME. Other C files in a folder are
# shared by that folder's programs. Those in validation/ carry that label, and the rest "unit".
file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(test_support PUBLIC FARWING_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(test_support PUBLIC farwing_static PkgConfig::CHECK)

add_custom_target(unit_tests)
add_custom_target(validation_tests)

file(GLOB_RECURSE programs CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.c)
foreach(source IN LISTS programs)
  get_filename_component(path ${source} DIRECTORY)
  string(REPLACE "/" "_" folder ${path})
  string(REGEX REPLACE ".*/test_(.*)\\.c" "${folder}_\\1" name ${source})
  add_executable(${name} ${source})

  file(GLOB helpers CONFIGURE_DEPENDS ${path}/*.c)
  list(FILTER helpers EXCLUDE REGEX "/test_[^/]*\\.c$")
  if(helpers)
    if(NOT TARGET helpers_of_${folder})
      add_library(helpers_of_${folder} OBJECT ${helpers})
      target_link_libraries(helpers_of_${folder} PRIVATE test_support)
    endif()
    target_link_libraries(${name} PRIVATE helpers_of_${folder})
  endif()
  target_link_libraries(${name} PRIVATE test_support)

  set(label unit)
  if(folder STREQUAL "validation")
    set(label validation)
  endif()
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES LABELS ${label})
  add_dependencies(${label}_tests ${name})
endforeach()

add_subdirectory(fuzz)

# It sees only its own release's header, and loads today's shared library.
add_executable(released_program releases/0.1.0/program.c)
target_link_libraries(released_program PRIVATE farwing_shared)

add_custom_target(tests)
add_dependencies(tests unit_tests validation_tests fuzzers released_program)
