# Functions that run the lpbus command at build time, and again whenever an input changes. The command
# is LPBUS_EXECUTABLE, which runs on the host even in a cross-compiled project.

# lpbus_generate_header(TARGET OUTPUT bus.h SCHEME scheme [PROFILE file] [OPTIONS flag...])
# Makes the header of `lpbus c`, and an interface library TARGET with which a program can include it.
function(lpbus_generate_header target)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "OUTPUT;SCHEME;PROFILE" OPTIONS)
    _lpbus_add_command(c)
    add_custom_target(${target}_header DEPENDS "${arg_OUTPUT}")
    add_library(${target} INTERFACE)
    get_filename_component(folder "${arg_OUTPUT}" DIRECTORY)
    target_include_directories(${target} INTERFACE "${folder}")
    add_dependencies(${target} ${target}_header)
endfunction()

# lpbus_encode_image(TARGET INPUT file-or-target OUTPUT coded.hex SCHEME scheme [PROFILE file] [OPTIONS flag...])
# Makes the image of `lpbus image`, in a TARGET that is built by default.
function(lpbus_encode_image target)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "INPUT;OUTPUT;SCHEME;PROFILE" OPTIONS)
    if(NOT arg_INPUT)
        message(FATAL_ERROR "lpbus_encode_image needs an INPUT.")
    elseif(TARGET "${arg_INPUT}")
        set(input "$<TARGET_FILE:${arg_INPUT}>")
    else()
        get_filename_component(input "${arg_INPUT}" ABSOLUTE)
    endif()
    _lpbus_add_command(image "${input}")
    add_custom_target(${target} ALL DEPENDS "${arg_OUTPUT}")
endfunction()

# Takes the caller's arg_* variables, and makes its arg_OUTPUT absolute. Further arguments are input files.
function(_lpbus_add_command command)
    if(NOT arg_OUTPUT OR NOT arg_SCHEME OR arg_UNPARSED_ARGUMENTS OR arg_KEYWORDS_MISSING_VALUES)
        message(FATAL_ERROR "lpbus needs an OUTPUT and a SCHEME, and takes a PROFILE and OPTIONS. "
            "It cannot use: ${arg_UNPARSED_ARGUMENTS} ${arg_KEYWORDS_MISSING_VALUES}")
    endif()
    get_property(installed GLOBAL PROPERTY lpbus_command_folder)
    find_program(LPBUS_EXECUTABLE lpbus REQUIRED HINTS "${installed}" NO_CMAKE_FIND_ROOT_PATH)
    get_filename_component(output "${arg_OUTPUT}" ABSOLUTE BASE_DIR "${CMAKE_CURRENT_BINARY_DIR}")
    get_filename_component(folder "${output}" DIRECTORY)
    set(inputs ${ARGN})
    if(arg_PROFILE)
        get_filename_component(profile "${arg_PROFILE}" ABSOLUTE)
        list(APPEND arg_OPTIONS --profile "${profile}")
        list(APPEND inputs "${profile}")
    endif()
    add_custom_command(OUTPUT "${output}"
        COMMAND "${CMAKE_COMMAND}" -E make_directory "${folder}"
        COMMAND "${LPBUS_EXECUTABLE}" ${command} "${arg_SCHEME}" ${ARGN} ${arg_OPTIONS} --output "${output}"
        DEPENDS "${LPBUS_EXECUTABLE}" ${inputs}
        VERBATIM)
    set(arg_OUTPUT "${output}" PARENT_SCOPE)
endfunction()
