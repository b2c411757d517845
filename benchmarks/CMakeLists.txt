# Each NAME.c times library calls. It is the target benchmark_NAME and the program benchmarks/NAME.
file(GLOB programs CONFIGURE_DEPENDS *.c)
foreach(source IN LISTS programs)
  get_filename_component(name ${source} NAME_WE)
  add_executable(benchmark_${name} ${source})
  target_link_libraries(benchmark_${name} PRIVATE farwing_static)
  set_target_properties(benchmark_${name} PROPERTIES OUTPUT_NAME ${name})
endforeach()
