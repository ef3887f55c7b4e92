if(NOT TARGET lpbus::systemc)
    message(FATAL_ERROR "SystemC was not found. Install it (libsystemc-dev on Debian), or set "
        "SYSTEMC_HOME or CMAKE_PREFIX_PATH to where it is.")
endif()

# A program links only with the C++ standard that its SystemC was built with.
if(NOT DEFINED CMAKE_CXX_STANDARD)
    set(CMAKE_CXX_STANDARD 17)
endif()

# Optimising SystemC's templates takes longer than most of these programs run.
function(add_program name source optimisation)
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE lpbus::systemc)
    target_compile_options(${name} PRIVATE ${optimisation})
endfunction()

add_program(lpbus_demo demo/main.cpp -O1)
add_program(lpbus_flipped_wire examples/flipped_wire.cpp -O0)
add_program(lpbus_half_duplex examples/half_duplex.cpp -O0)
add_program(lpbus_link_bench bench/main.cpp -O2)
add_program(lpbus_word_count examples/word_count.cpp -O0)
foreach(release 0.1 0.2 0.3)
    string(MAKE_C_IDENTIFIER "release_${release}" name)
    # The one upgrade step that these need: a terminated bus parks unless it is told to hold.
    file(READ ../tests/compat/${release}/platform.cpp source)
    string(REPLACE "\"ddr4:" "\"ddr4:idle=hold," source "${source}")
    file(CONFIGURE OUTPUT ${name}.cpp CONTENT "${source}" @ONLY)
    add_program(lpbus_${name} "${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp" -O0)
    add_test(NAME systemc_${name} COMMAND lpbus_${name})
    list(APPEND earlier_programs lpbus_${name})
endforeach()
readme_snippet(cpp readme.inc)
add_program(lpbus_readme ../tests/readme/platform.cpp -O0)
target_include_directories(lpbus_readme PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
add_program(lpbus_systemc_tests tests/main.cpp -O0)
target_compile_definitions(lpbus_systemc_tests PRIVATE
    LPBUS_VECTORS="${PROJECT_SOURCE_DIR}/tests/vectors")
target_link_options(lpbus_systemc_tests PRIVATE
    LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=_Znwm)

# `make tsan` builds this by itself. Here it is only kept compiling.
add_library(lpbus_races OBJECT tests/races.cpp)
target_link_libraries(lpbus_races PRIVATE lpbus::systemc)
target_compile_options(lpbus_races PRIVATE -O0)

# SystemC 3 itself needs C++17.
add_library(lpbus_oldest_standard OBJECT tests/standard.cpp)
target_link_libraries(lpbus_oldest_standard PRIVATE lpbus::systemc)
target_compile_options(lpbus_oldest_standard PRIVATE -O0 -Wshadow -Wconversion)
if(lpbus_systemc_VERSION MATCHES "^2")
    set_target_properties(lpbus_oldest_standard PROPERTIES CXX_STANDARD 11)
endif()

add_test(NAME systemc_modules COMMAND lpbus_systemc_tests)
add_test(NAME systemc_readme COMMAND lpbus_readme)
set_tests_properties(systemc_readme PROPERTIES PASS_REGULAR_EXPRESSION "32 bits: 1 beat in ")
add_test(NAME systemc_half_duplex COMMAND lpbus_half_duplex)
add_test(NAME systemc_programs COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/tests/programs.sh"
    $<TARGET_FILE:lpbus_demo> $<TARGET_FILE:lpbus_flipped_wire>)

add_subdirectory(accellera)

# One target, so that a build of these runs in parallel.
add_custom_target(lpbus_systemc_checked)
add_dependencies(lpbus_systemc_checked
    lpbus_accellera lpbus_systemc_tests lpbus_demo lpbus_flipped_wire lpbus_link_bench
    lpbus_half_duplex lpbus_oldest_standard lpbus_races lpbus_readme ${earlier_programs})
