# The CMake package of the bare-metal archives, as lib/cmake/lpbus/lpbusConfig.cmake. It takes the
# archive in lib/LPBUS_RUST_TARGET.

get_filename_component(lpbus_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
set(lpbus_include "${lpbus_prefix}/include")
set(lpbus_lib "${lpbus_prefix}/lib/${LPBUS_RUST_TARGET}")
set(lpbus_static liblpbus.a)
set(lpbus_shared "")
set(lpbus_system_libraries "")

if(NOT EXISTS "${lpbus_lib}/${lpbus_static}")
    file(GLOB lpbus_choices RELATIVE "${lpbus_prefix}/lib" "${lpbus_prefix}/lib/*-none*")
    list(JOIN lpbus_choices ", " lpbus_choices)
    set(lpbus_FOUND FALSE)
    set(lpbus_NOT_FOUND_MESSAGE
        "Set LPBUS_RUST_TARGET to one of ${lpbus_choices}; it is \"${LPBUS_RUST_TARGET}\".")
    return()
endif()

if(NOT TARGET lpbus::lpbus)
    include("${CMAKE_CURRENT_LIST_DIR}/targets.cmake")
endif()
include("${CMAKE_CURRENT_LIST_DIR}/generate.cmake")

foreach(lpbus_component IN LISTS lpbus_FIND_COMPONENTS)
    if(lpbus_FIND_REQUIRED_${lpbus_component} AND NOT TARGET lpbus::${lpbus_component})
        set(lpbus_FOUND FALSE)
        set(lpbus_NOT_FOUND_MESSAGE "On bare metal, lpbus has no component ${lpbus_component}.")
    endif()
endforeach()
