# find_package(farwing) gives farwing::farwing, the shared library, and farwing::static.
if(CMAKE_C_COMPILER_LOADED)
  find_package(OpenMP QUIET COMPONENTS C) # for farwing::static alone
endif()
include("${CMAKE_CURRENT_LIST_DIR}/farwing-targets.cmake")
