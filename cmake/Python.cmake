# The Python package and farwing-plot. Each copy finds its parts by relative paths, so it can be
# moved.

# Writes into `folder` what differs between the copies. The other arguments say where the copy's
# packages, libraries and programs will lie.
function(configure_python folder packages libraries programs)
  file(RELATIVE_PATH to_library ${packages}/farwing ${libraries}/libfarwing.so.0)
  file(RELATIVE_PATH to_program ${packages}/farwing ${programs}/farwing)
  file(RELATIVE_PATH to_packages ${programs} ${packages})
  configure_file(cmake/built.py.in ${folder}/python/farwing/_built.py @ONLY)
  configure_file(scripts/farwing-plot ${folder}/farwing-plot @ONLY)
endfunction()

# In the build folder the package is made of links, so that an edit needs no build.
set(built ${PROJECT_BINARY_DIR})
configure_python(${built} ${built}/python ${built} ${built})
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} python/farwing/*)
list(FILTER modules EXCLUDE REGEX __pycache__)
foreach(module IN LISTS modules)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${module} ${built}/${module} SYMBOLIC)
endforeach()
