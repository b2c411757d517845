# libfarwing and the program. See src/base/kernel.h for how the vector kernels are named.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.c)
file(GLOB_RECURSE cli_sources CONFIGURE_DEPENDS src/cli/*.c)
file(GLOB_RECURSE kernels CONFIGURE_DEPENDS src/*_kernel.c)
file(GLOB_RECURSE double_kernels CONFIGURE_DEPENDS src/*_kernel64.c)
list(FILTER sources EXCLUDE REGEX "/src/cli/|_kernel(64)?\\.c$")

add_library(farwing_objects OBJECT ${sources})
target_link_libraries(farwing_objects PRIVATE farwing_common)
if(FARWING_FUZZ)
  # Coverage counters go to the code that reads input; in numerical loops they only cost time.
  set(readers ${sources})
  list(FILTER readers EXCLUDE REGEX "/src/(absorption/fast|transfer|climate)/")
  set_source_files_properties(${readers} PROPERTIES COMPILE_OPTIONS -fsanitize=fuzzer-no-link)
endif()
set(objects $<TARGET_OBJECTS:farwing_objects>)

set(instruction_sets portable)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND instruction_sets avx2 avx512)
endif()
set(flags_avx2 -mavx2 -mfma)
set(flags_avx512 -mavx512f -mavx512dq -mavx512vl -mavx512bw -mfma -mprefer-vector-width=512)

foreach(isa IN LISTS instruction_sets)
  foreach(bits 32 64)
    set(variant_sources ${kernels})
    if(bits EQUAL 64)
      list(APPEND variant_sources ${double_kernels})
    endif()
    set(variant farwing_${isa}_${bits})
    add_library(${variant} OBJECT ${variant_sources})
    target_link_libraries(${variant} PRIVATE farwing_common)
    # Kernels have their own vectors. Pairs of scalars that the compiler packs stall their loads.
    target_compile_options(${variant} PRIVATE ${flags_${isa}} -ffp-contract=fast
                           -fno-tree-slp-vectorize)
    target_compile_definitions(${variant} PRIVATE KERNEL_ISA=${isa} KERNEL_BITS=${bits})
    list(APPEND objects $<TARGET_OBJECTS:${variant}>)
  endforeach()
endforeach()

add_library(farwing_static STATIC ${objects})
set(installed_links OpenMP::OpenMP_C ${DEPS_LINK_LIBRARIES} ${system_libraries})
target_link_libraries(farwing_static PUBLIC "$<BUILD_INTERFACE:farwing_common>"
                      INTERFACE "$<INSTALL_INTERFACE:${installed_links}>")

# The public interface only ever grows, so the shared library keeps one name.
add_library(farwing_shared SHARED ${objects})
target_link_libraries(farwing_shared PRIVATE farwing_common)
target_link_options(farwing_shared PRIVATE
                    "LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map")
set_target_properties(farwing_shared PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)
set_target_properties(farwing_static farwing_shared PROPERTIES OUTPUT_NAME farwing)

add_executable(farwing ${cli_sources})
target_link_libraries(farwing PRIVATE farwing_static PkgConfig::CURL)

configure_file(scripts/farwing-submit farwing-submit @ONLY)
