# Tests of the C interface. Valgrind sees overruns inside the library too, which a sanitizer on the
# C side alone would miss.

find_program(LPBUS_VALGRIND valgrind REQUIRED)
set(examples "${PROJECT_SOURCE_DIR}/c-examples")
include(exports.cmake)

function(c_test name library)
    add_executable(c_${name} ${ARGN})
    set_target_properties(c_${name} PROPERTIES C_STANDARD 99 CXX_STANDARD 17)
    target_include_directories(c_${name} PRIVATE
        "${examples}" "${examples}/firmware" "${CMAKE_CURRENT_BINARY_DIR}")
    target_link_libraries(c_${name} PRIVATE lpbus::${library})
    add_test(NAME c_${name} COMMAND "${LPBUS_VALGRIND}" --quiet --error-exitcode=1
        --leak-check=full $<TARGET_FILE:c_${name}>)
endfunction()

c_test(abuse shared abuse.c fixtures.c)
c_test(allocation static allocation.c)
add_test(NAME c_allocation_native COMMAND c_allocation 1)
set_tests_properties(c_allocation c_allocation_native PROPERTIES RESOURCE_LOCK allocation_files)
c_test(classes shared classes.cpp)
c_test(conformance shared "${examples}/firmware/conformance.c" host_board.c)
c_test(contract shared contract.c)
c_test(link shared "${examples}/firmware/link.c" host_board.c)
c_test(threads static threads.c)
# Valgrind runs one thread at a time.
add_test(NAME c_threads_native COMMAND c_threads)

readme_snippet(c readme.c)
c_test(readme static "${CMAKE_CURRENT_BINARY_DIR}/readme.c")

foreach(program 0.1/program 0.1/sizes 0.2/program 0.3/program)
    set(source "${PROJECT_SOURCE_DIR}/tests/compat/${program}.c")
    get_filename_component(release "${source}" DIRECTORY)
    string(REGEX REPLACE "[./]" _ name ${program})
    # With the release's own header, it stands for a binary that was built then.
    add_executable(c_built_${name} "${source}")
    target_include_directories(c_built_${name} BEFORE PRIVATE "${release}/include")
    target_link_libraries(c_built_${name} PRIVATE lpbus::shared)
    add_test(NAME c_built_${name} COMMAND "${LPBUS_VALGRIND}" --quiet --error-exitcode=1
        $<TARGET_FILE:c_built_${name}> "${release}")
    if(program MATCHES "/program$")
        add_executable(c_release_${name} "${source}")
        target_link_libraries(c_release_${name} PRIVATE lpbus::shared)
        add_test(NAME c_release_${name} COMMAND c_release_${name} "${release}")
    endif()
endforeach()

string(REGEX MATCHALL "lpbus_[a-z0-9_]+\\(" declared "${header}")
list(LENGTH declared declared)
target_compile_definitions(c_abuse PRIVATE DECLARED_FUNCTIONS=${declared})

string(REGEX MATCHALL "#define LPBUS_ERROR_" statuses "${header}")
list(LENGTH statuses statuses)
target_compile_definitions(c_contract PRIVATE LAST_STATUS=${statuses})

target_compile_options(c_conformance PRIVATE "-Wa,-I${PROJECT_SOURCE_DIR}/tests/vectors")
target_link_options(c_allocation PRIVATE
    -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=posix_memalign,--wrap=free)
