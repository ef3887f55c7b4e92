// picosoc's controller reads 32 bytes from each of many places in its flash model. This prints
// each read as the controller saw it, and counts the clocks and the edges at the pins.
`timescale 1 ns / 1 ps
module qspi_pins;
    parameter CONTINUOUS = 0, READS = 40;

    reg clk = 0, resetn = 0, valid = 0, counting = 0;
    reg [23:0] addr = 0;
    reg [3:0] configure = 0;
    wire ready, csb, sck;
    wire [3:0] io, drives, driven;
    always #5 clk = !clk;

    bufif1 pads[3:0] (io, driven, drives);
    spiflash flash (csb, sck, io[0], io[1], io[2], io[3]);
    spimemio controller (
        .clk(clk), .resetn(resetn), .valid(valid), .ready(ready), .addr(addr),
        .flash_csb(csb), .flash_clk(sck),
        .flash_io0_oe(drives[0]), .flash_io1_oe(drives[1]),
        .flash_io2_oe(drives[2]), .flash_io3_oe(drives[3]),
        .flash_io0_do(driven[0]), .flash_io1_do(driven[1]),
        .flash_io2_do(driven[2]), .flash_io3_do(driven[3]),
        .flash_io0_di(io[0]), .flash_io1_di(io[1]), .flash_io2_di(io[2]), .flash_io3_di(io[3]),
        // Quad reads, with the 8 dummy clocks that the model has.
        .cfgreg_we(configure), .cfgreg_di({11'b1, CONTINUOUS[0], 4'd8, 16'b0})
    );

    // A wire that nothing drives keeps its level. The pins settle within half a cycle.
    integer clocks = 0, toggles = 0, pin;
    reg [3:0] levels = 0;
    always @(posedge sck) clocks = clocks + counting;
    always @(negedge clk)
        for (pin = 0; pin < 4; pin = pin + 1)
            if (io[pin] === !levels[pin]) begin
                levels[pin] = io[pin];
                toggles = toggles + counting;
            end

    // The controller reads ahead, so a read is longer than what was asked for.
    always @(posedge clk)
        if (counting && controller.dout_valid && controller.dout_tag != 0)
            $write("%h", controller.dout_data);

    task read(input [23:0] from);
        begin
            for (addr = from; addr < from + 32; addr = addr + 4) begin
                valid = 1;
                @(posedge clk) while (!ready) @(posedge clk);
                #1 valid = 0;
            end
            repeat (60) @(negedge clk);
        end
    endtask

    integer done, seed = 1;
    reg [23:0] from = 0;
    initial begin
        #20 {resetn, configure} = 5'b10100;
        #10 configure = 0;
        read(from);
        counting = 1;
        for (done = 0; done < READS; done = done + 1) begin
            from = (from + 64 + 32 * ($random(seed) & 63)) % 8192;
            $write("read %h ", from);
            read(from);
            $display;
        end
        $display("clocks %0d toggles %0d", clocks, toggles);
        $finish;
    end
endmodule
