# What pip installs besides python/farwing: the library and the program go into the package.
option(FARWING_BUNDLE_LAPACKE "Put LAPACKE into the wheel, for machines that lack it" OFF)

set(compiled farwing/compiled)
configure_python(${PROJECT_BINARY_DIR}/to-install / /${compiled} /${compiled})
install(FILES ${PROJECT_BINARY_DIR}/to-install/python/farwing/_built.py DESTINATION farwing)

# A wheel holds no links, so the library gets one name.
set_target_properties(farwing_shared PROPERTIES VERSION 0)
set_target_properties(farwing farwing_shared PROPERTIES INSTALL_RPATH $ORIGIN)
install(TARGETS farwing farwing_shared RUNTIME DESTINATION ${compiled}
        LIBRARY DESTINATION ${compiled} NAMELINK_SKIP)
install(PROGRAMS ${PROJECT_BINARY_DIR}/farwing-submit DESTINATION ${SKBUILD_SCRIPTS_DIR})
install(DIRECTORY config DESTINATION ${SKBUILD_DATA_DIR}/share/farwing
        USE_SOURCE_PERMISSIONS PATTERN __pycache__ EXCLUDE)

# auditwheel cannot see a library that is loaded at run time. It does add what this copy needs.
if(FARWING_BUNDLE_LAPACKE)
  list(GET LAPACKE_LINK_LIBRARIES 0 lapacke)
  get_filename_component(lapacke ${lapacke} REALPATH)
  install(FILES ${lapacke} DESTINATION ${compiled} RENAME liblapacke.so.3)
endif()
