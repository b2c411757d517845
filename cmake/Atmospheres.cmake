# Turns the tables of atmospheres/ into C initialisers, {"name", "text"}, for
# src/profiles/formats/afgl.c. An installed library then needs no files.
function(embed_tables folder output)
  file(GLOB tables CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.csv)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${tables})
  set(rows "")
  foreach(table IN LISTS tables)
    get_filename_component(name ${table} NAME_WE)
    file(READ ${table} text)
    string(REGEX REPLACE "\r?\n" "\\\\n\"\n\"" text "${text}")
    string(APPEND rows "{\"${name}\",\n\"${text}\"},\n")
  endforeach()
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/${output} CONTENT "@rows@" @ONLY)
endfunction()

embed_tables(atmospheres atmospheres.inc)
embed_tables(atmospheres/common atmospheres_common.inc)
target_include_directories(farwing_objects PRIVATE ${PROJECT_BINARY_DIR}/generated)
