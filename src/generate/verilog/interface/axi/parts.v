// The transactions that are in the memory, oldest first. Each is a TAG and then an address.
module PREFIX_axi_queue #(
    parameter TAG = 1,
    parameter ADDRESS = 32,
    parameter DEPTH = 4
) (
    input wire clk,
    input wire rst,
    input wire push,
    input wire [TAG+ADDRESS-1:0] tail,
    input wire pop,
    output wire [TAG+ADDRESS-1:0] head,
    output wire is_empty,
    output wire is_full,
    // Whether some transaction is in the page of this address.
    input wire [ADDRESS-1:0] asked,
    output wire has_page
);
    reg [TAG+ADDRESS-1:0] entries[0:DEPTH-1];
    reg [DEPTH-1:0] is_used;
    reg [$clog2(DEPTH)-1:0] oldest, next;
    wire [DEPTH-1:0] is_in_page;
    genvar slot;
    generate for (slot = 0; slot < DEPTH; slot = slot + 1) begin : slots
        assign is_in_page[slot] = is_used[slot] && (entries[slot][ADDRESS-1:0] ^ asked) >> 12 == 0;
    end endgenerate
    assign {head, is_empty, is_full, has_page} = {entries[oldest], !is_used[oldest], is_used[next], |is_in_page};
    always @(posedge clk) begin
        if (push) begin
            entries[next] <= tail;
            is_used[next] <= 1'b1;
            next <= next + 1'b1;
        end
        if (pop) begin
            is_used[oldest] <= 1'b0;
            oldest <= oldest + 1'b1;
        end
        if (rst) is_used <= {DEPTH{1'b0}};
        if (rst) {oldest, next} <= {2 * $clog2(DEPTH){1'b0}};
    end
endmodule

// Carries what belongs to a word beside the stages of a codec. They all move on with advance.
module PREFIX_axi_delay #(
    parameter WIDTH = 1,
    parameter STAGES = 1
) (
    input wire clk,
    input wire rst,
    input wire advance,
    input wire valid_in,
    input wire [WIDTH-1:0] in,
    output wire valid_out,
    output wire [WIDTH-1:0] out
);
    reg [STAGES-1:0] full;
    reg [STAGES*WIDTH-1:0] held;
    wire [STAGES:0] valid = {full, valid_in};
    wire [(STAGES+1)*WIDTH-1:0] all = {held, in};
    assign {valid_out, out} = {valid[STAGES], all[STAGES * WIDTH +: WIDTH]};
    integer stage;
    always @(posedge clk) begin
        if (advance) full <= valid[STAGES-1:0];
        if (rst) full <= {STAGES{1'b0}};
        for (stage = 0; stage < STAGES; stage = stage + 1)
            if (advance && valid[stage]) held[stage * WIDTH +: WIDTH] <= all[stage * WIDTH +: WIDTH];
    end
endmodule
