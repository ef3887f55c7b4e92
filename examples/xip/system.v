// picorv32 runs from a quad SPI flash, through picosoc's own controller, until it traps.
//
// What the program prints goes to standard output. The file +figures= gets the cycles, and the
// toggles of the flash's IO wires and its clock. The file +reads= gets the reads, as a recording.
`timescale 1 ns / 1 ps
module system;
    parameter CACHED = 1, CODED = 1, BEAT = 32;
    localparam FLASH = 32'h100000, CONSOLE = 32'h2000000, MOST_CYCLES = 1000000;

    reg clk = 0, resetn = 0, running = 0;
    reg [3:0] configure = 0;
    always #5 clk = !clk;

    wire trap, valid, ready;
    wire [31:0] addr, wdata, rdata;
    wire [3:0] wstrb;
    picorv32 #(
        .PROGADDR_RESET(FLASH), .BARREL_SHIFTER(1), .ENABLE_FAST_MUL(1), .ENABLE_DIV(1),
        .ENABLE_COUNTERS(0), .REGS_INIT_ZERO(1)
    ) processor (
        .clk(clk), .resetn(running), .trap(trap), .mem_valid(valid), .mem_ready(ready),
        .mem_addr(addr), .mem_wdata(wdata), .mem_wstrb(wstrb), .mem_rdata(rdata)
    );

    // The way to the flash has three stretches: before the cache, before the decoder, and after it.
    wire in_flash = addr >= FLASH && addr < CONSOLE;
    wire [2:0] valids, readys;
    wire [23:0] addrs[0:2];
    wire [31:0] rdatas[0:2];
    assign {valids[0], addrs[0]} = {valid && in_flash, addr[23:0]};
    generate
        if (CACHED) begin : cached
            cache cache (
                clk, resetn, valids[0], addrs[0], readys[0], rdatas[0],
                valids[1], addrs[1], readys[1], rdatas[1]
            );
        end else begin : uncached
            assign {valids[1], addrs[1], readys[0], rdatas[0]} = {valids[0], addrs[0], readys[1], rdatas[1]};
        end
        if (CODED) begin : coded
            coded_flash #(.BEAT(BEAT)) decoder (
                clk, resetn, valids[1], addrs[1], readys[1], rdatas[1],
                valids[2], addrs[2], readys[2], rdatas[2]
            );
        end else begin : uncoded
            assign {valids[2], addrs[2], readys[1], rdatas[1]} = {valids[1], addrs[1], readys[2], rdatas[2]};
        end
    endgenerate

    wire csb, sck;
    wire [3:0] io, drives, driven;
    bufif1 pads[3:0] (io, driven, drives);
    spiflash flash (csb, sck, io[0], io[1], io[2], io[3]);
    spimemio controller (
        .clk(clk), .resetn(resetn),
        .valid(valids[2]), .ready(readys[2]), .addr(addrs[2]), .rdata(rdatas[2]),
        .flash_csb(csb), .flash_clk(sck),
        .flash_io0_oe(drives[0]), .flash_io1_oe(drives[1]),
        .flash_io2_oe(drives[2]), .flash_io3_oe(drives[3]),
        .flash_io0_do(driven[0]), .flash_io1_do(driven[1]),
        .flash_io2_do(driven[2]), .flash_io3_do(driven[3]),
        .flash_io0_di(io[0]), .flash_io1_di(io[1]), .flash_io2_di(io[2]), .flash_io3_di(io[3]),
        // Continuous quad reads, with the 8 dummy clocks that the model has.
        .cfgreg_we(configure), .cfgreg_di(32'h00380000)
    );

    reg [31:0] ram[0:1023];
    integer lane;
    assign ready = in_flash ? readys[0] : valid;
    assign rdata = in_flash ? rdatas[0] : ram[addr[11:2]];
    always @(posedge clk)
        if (valid && wstrb != 0) begin
            if (addr == CONSOLE) $write("%c", wdata[7:0]);
            else for (lane = 0; lane < 4; lane = lane + 1)
                if (wstrb[lane]) ram[addr[11:2]][8 * lane +: 8] <= wdata[8 * lane +: 8];
        end

    // A wire that nothing drives keeps its level. The pins settle within half a cycle.
    integer cycles = 0, toggles = 0, clock_toggles = 0, pin;
    reg [3:0] levels = 0;
    always @(sck) clock_toggles = clock_toggles + running;
    always @(negedge clk) begin
        cycles = cycles + running;
        if (io !== levels)
            for (pin = 0; pin < 4; pin = pin + 1)
                if (io[pin] === !levels[pin]) begin
                    levels[pin] = io[pin];
                    toggles = toggles + running;
                end
    end

    // The controller reads ahead, so each read is taken from the bytes that it receives.
    integer figures, reads, count = 0;
    reg is_new = 0;
    always @(posedge csb) is_new = 1;
    always @(posedge clk)
        if (running && controller.dout_valid && controller.dout_tag != 0) begin
            if (is_new) $fwrite(reads, "\nr 0 0 %h 0 ", addrs[2]);
            $fwrite(reads, "%h", controller.dout_data);
            count = count + is_new;
            is_new = 0;
        end

    reg [1023:0] name;
    initial begin
        if ($value$plusargs("figures=%s", name)) figures = $fopen(name, "w");
        if ($value$plusargs("reads=%s", name)) reads = $fopen(name, "w");
        $fwrite(reads, "lpbus-recording 2\nwidth 4\nbit-order msb-first\naddress-per beat");
        #20 {resetn, configure} = 5'b10100;
        #10 configure = 0;
        #1000 running = 1;
        wait (trap || cycles == MOST_CYCLES);
        $fwrite(reads, "\nend %0d\n", count);
        $fdisplay(figures, "%0d %0d %0d", cycles, toggles, clock_toggles);
        $finish;
    end
endmodule
