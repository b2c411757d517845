# farwing_common carries what every source file of the project compiles and links with.
find_package(OpenMP REQUIRED COMPONENTS C)
find_package(PkgConfig REQUIRED)
pkg_check_modules(DEPS REQUIRED IMPORTED_TARGET
                  netcdf hdf5 yaml-0.1 zlib libarchive nettle libcjson libcerf lapacke)
pkg_check_modules(CURL REQUIRED IMPORTED_TARGET libcurl) # for the program alone

add_library(farwing_common INTERFACE)
target_include_directories(farwing_common INTERFACE ${PROJECT_SOURCE_DIR}/include
                                                    ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(farwing_common INTERFACE _GNU_SOURCE
                                                    FARWING_VERSION="${PROJECT_VERSION}")
target_link_libraries(farwing_common INTERFACE OpenMP::OpenMP_C PkgConfig::DEPS m)
