# A Cortex-M3 project that generates a header and encodes images, with the host's installation.
cmake_minimum_required(VERSION 3.18)

set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_C_COMPILER arm-none-eabi-gcc)
set(CMAKE_C_FLAGS "-mthumb -mcpu=cortex-m3 -Os -ffreestanding")
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
project(generated C)

find_package(lpbus REQUIRED)
set(SCHEME stored:bits=4,lanes=8,width=4,line=32 CACHE STRING "The scheme of the flash")

lpbus_generate_header(flash_codec OUTPUT include/flash.h SCHEME ${SCHEME} PROFILE asset.lpbp
    OPTIONS --name flash)
add_executable(firmware firmware.c)
target_link_libraries(firmware PRIVATE flash_codec)
target_link_options(firmware PRIVATE -nostdlib -Wl,--entry=read_line)

lpbus_encode_image(coded_asset INPUT asset.bin OUTPUT asset.coded.bin SCHEME ${SCHEME} PROFILE asset.lpbp)
lpbus_encode_image(coded_firmware INPUT firmware OUTPUT firmware.hex SCHEME ${SCHEME} PROFILE asset.lpbp)
