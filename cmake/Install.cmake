# What `cmake --install` puts in place, and the Debian package that `cpack` makes of it.
include(CMakePackageConfigHelpers)

install(TARGETS farwing)
install(PROGRAMS ${PROJECT_BINARY_DIR}/farwing-submit TYPE BIN)
install(FILES include/farwing.h TYPE INCLUDE)
file(GLOB manual_pages CONFIGURE_DEPENDS docs/*.1)
install(FILES ${manual_pages} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(DIRECTORY config examples DESTINATION ${CMAKE_INSTALL_DATADIR}/farwing
        USE_SOURCE_PERMISSIONS PATTERN __pycache__ EXCLUDE)
install(FILES README.md LICENSE CITATION.cff TYPE DOC)
install(DIRECTORY docs TYPE DOC PATTERN *.1 EXCLUDE)

# The Python package. With the prefix /usr, the default is where Debian's Python looks.
set(FARWING_PYTHON_DIR lib/python3/dist-packages CACHE STRING
    "Where the Python package is installed, under the prefix")
get_filename_component(packages ${FARWING_PYTHON_DIR} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
configure_python(${PROJECT_BINARY_DIR}/to-install ${packages} ${CMAKE_INSTALL_FULL_LIBDIR}
                 ${CMAKE_INSTALL_FULL_BINDIR})
install(DIRECTORY python/farwing ${PROJECT_BINARY_DIR}/to-install/python/farwing
        DESTINATION ${FARWING_PYTHON_DIR} PATTERN __pycache__ EXCLUDE)
install(PROGRAMS ${PROJECT_BINARY_DIR}/to-install/farwing-plot TYPE BIN)

# The CMake package: farwing::farwing and farwing::static.
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/farwing)
set_target_properties(farwing_shared PROPERTIES EXPORT_NAME farwing)
set_target_properties(farwing_static PROPERTIES EXPORT_NAME static)
install(TARGETS farwing_shared farwing_static EXPORT farwing-targets
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT farwing-targets NAMESPACE farwing:: DESTINATION ${package_folder})
write_basic_package_version_file(farwing-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/farwing-config.cmake ${PROJECT_BINARY_DIR}/farwing-config-version.cmake
        DESTINATION ${package_folder})

# The pkg-config file finds its prefix from its own place, so the installed tree can be moved.
file(RELATIVE_PATH pc_to_headers ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(TRANSFORM system_libraries PREPEND -l OUTPUT_VARIABLE pc_private)
list(PREPEND pc_private ${DEPS_LDFLAGS} ${OpenMP_C_FLAGS})
list(JOIN pc_private " " pc_private)
configure_file(cmake/farwing.pc.in farwing.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/farwing.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "the farwing authors")
set(CPACK_PACKAGE_DESCRIPTION
    "Cross-sections, spectra, fluxes and forcing from HITRAN line lists,\nwith line mixing by the modified projection model.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "liblapacke, python3, python3-matplotlib, python3-netcdf4")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "python3-xarray, python3-tqdm")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS slurm-client)
include(CPack)
