# Installs the libraries, the headers, the command, and the files by which other builds find them.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(lpbus_package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/lpbus")

install(DIRECTORY include/ TYPE INCLUDE FILES_MATCHING PATTERN "*.h" PATTERN "*.hpp")
install(FILES systemverilog/lpbus_pkg.sv DESTINATION "${CMAKE_INSTALL_DATADIR}/lpbus")
install(FILES "${lpbus_lib}/${lpbus_static}" TYPE LIB)
if(lpbus_format STREQUAL "PE")
    install(PROGRAMS "${lpbus_lib}/${lpbus_shared}" TYPE BIN)
    install(FILES "${lpbus_lib}/${lpbus_link}" TYPE LIB)
elseif(lpbus_shared)
    install(FILES "${lpbus_lib}/${lpbus_shared}" "${lpbus_lib}/${lpbus_link}" TYPE LIB)
endif()

if(LPBUS_COMMAND)
    add_custom_target(lpbus_command ALL
        COMMAND ${lpbus_run} ${lpbus_cargo} build --release
        WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
        VERBATIM)
    install(PROGRAMS "${lpbus_built}/lpbus${CMAKE_EXECUTABLE_SUFFIX}" TYPE BIN)
endif()

configure_package_config_file(cmake/lpbusConfig.cmake.in lpbusConfig.cmake
    INSTALL_DESTINATION "${lpbus_package_dir}"
    PATH_VARS CMAKE_INSTALL_BINDIR CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR)
write_basic_package_version_file(lpbusConfigVersion.cmake COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
install(FILES
    "${PROJECT_BINARY_DIR}/lpbusConfig.cmake"
    "${PROJECT_BINARY_DIR}/lpbusConfigVersion.cmake"
    cmake/generate.cmake
    cmake/systemc.cmake
    cmake/targets.cmake
    DESTINATION "${lpbus_package_dir}")

# `cmake --install --prefix` can change the prefix, so lpbus.pc gets its first line only then.
foreach(dir LIBDIR INCLUDEDIR)
    if(IS_ABSOLUTE "${CMAKE_INSTALL_${dir}}")
        set(lpbus_pc_${dir} "${CMAKE_INSTALL_${dir}}")
    else()
        set(lpbus_pc_${dir} "\${prefix}/${CMAKE_INSTALL_${dir}}")
    endif()
endforeach()
list(TRANSFORM lpbus_system_libraries PREPEND -l OUTPUT_VARIABLE lpbus_pc_private)
list(JOIN lpbus_pc_private " " lpbus_pc_private)
configure_file(cmake/lpbus.pc.in lpbus.pc.rest @ONLY)
install(CODE "set(lpbus_pc [[${PROJECT_BINARY_DIR}/lpbus.pc]])")
install(CODE [[
    get_filename_component(lpbus_prefix "${CMAKE_INSTALL_PREFIX}" ABSOLUTE)
    string(REPLACE " " "\\ " lpbus_prefix "${lpbus_prefix}")
    file(READ "${lpbus_pc}.rest" lpbus_rest)
    file(REMOVE "${lpbus_pc}")
    file(WRITE "${lpbus_pc}" "prefix=${lpbus_prefix}\n${lpbus_rest}")
]])
install(FILES "${PROJECT_BINARY_DIR}/lpbus.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
