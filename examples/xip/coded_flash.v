// Stands between a processor or its cache and a flash controller, and decodes what is read.
//
// A stored beat decodes with the one before it in its line. So a jump into a line fetches that
// beat too, and reads that go on in order fetch nothing more than they would without this.
module coded_flash #(
    parameter BEAT = 32,  // the scheme's bits times its lanes
    parameter LINE = 32   // its line, in bytes
) (
    input wire clk,
    input wire resetn,
    input wire valid,
    input wire [23:0] addr,
    output wire ready,
    output wire [31:0] rdata,
    output wire flash_valid,
    output wire [23:0] flash_addr,
    input wire flash_ready,
    input wire [31:0] flash_rdata
);
    // A block is whole words and whole beats.
    localparam BLOCK = BEAT < 32 ? 32 : BEAT, BYTES = BLOCK / 8;

    // The last two blocks of the words that were fetched, which run from `first` up to `next`.
    reg [2 * BLOCK - 1:0] stored;
    reg [23:0] first, next;

    wire [23:0] block = addr - addr % BYTES;
    wire starts_line = block % LINE == 0;
    wire [23:0] needed = starts_line ? block : block - BYTES;
    wire goes_on = first <= needed && needed <= next && next <= block + BYTES;

    assign ready = valid && goes_on && next == block + BYTES;
    assign flash_valid = valid && !ready;
    assign flash_addr = goes_on ? next : needed;

    always @(posedge clk)
        if (!resetn) begin
            {first, next} <= 0;
        end else if (flash_valid && flash_ready) begin
            stored <= {flash_rdata, stored[2 * BLOCK - 1:32]};
            first <= goes_on ? first : needed;
            next <= flash_addr + 4;
        end

    wire [BLOCK - 1:0] decoded;
    assign rdata = decoded >> 8 * (addr % BYTES);

    genvar at;
    generate
        for (at = 0; at < BLOCK; at = at + BEAT) begin : beats
            lpbus_decode decode (
                .wires(stored[BLOCK + at +: BEAT]),
                .previous(at == 0 && starts_line ? {BEAT{1'b0}} : stored[BLOCK + at - BEAT +: BEAT]),
                .data(decoded[at +: BEAT]),
                .error()
            );
        end
    endgenerate
endmodule
