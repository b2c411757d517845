find_package(OpenMP REQUIRED COMPONENTS C)
find_package(PkgConfig REQUIRED)
pkg_check_modules(DEPS REQUIRED IMPORTED_TARGET
                  netcdf hdf5 yaml-0.1 zlib libarchive nettle libcjson libcerf)
pkg_check_modules(LAPACKE REQUIRED lapacke) # its headers: the one model that needs it loads it
pkg_check_modules(CURL REQUIRED IMPORTED_TARGET libcurl) # for the program alone
set(system_libraries m ${CMAKE_DL_LIBS})

# farwing_common carries what every source file of the project compiles and links with.
add_library(farwing_common INTERFACE)
target_include_directories(farwing_common INTERFACE ${PROJECT_SOURCE_DIR}/include
                           ${PROJECT_SOURCE_DIR}/src ${LAPACKE_INCLUDE_DIRS})
target_compile_definitions(farwing_common INTERFACE _GNU_SOURCE
                                                    FARWING_VERSION="${PROJECT_VERSION}")
target_link_libraries(farwing_common INTERFACE OpenMP::OpenMP_C PkgConfig::DEPS ${system_libraries})
