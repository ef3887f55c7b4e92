// A direct-mapped cache of 1 KiB for reads. It fills a line of 32 bytes from its start.
module cache (
    input wire clk,
    input wire resetn,
    input wire valid,
    input wire [23:0] addr,
    output wire ready,
    output wire [31:0] rdata,
    output wire fill_valid,
    output wire [23:0] fill_addr,
    input wire fill_ready,
    input wire [31:0] fill_rdata
);
    reg [31:0] words[0:255];
    reg [13:0] tags[0:31];
    reg [31:0] filled;
    reg [2:0] word;
    wire [4:0] line = addr[9:5];

    assign ready = valid && filled[line] && tags[line] == addr[23:10];
    assign rdata = words[addr[9:2]];
    assign fill_valid = valid && !ready;
    assign fill_addr = {addr[23:5], word, 2'b00};

    always @(posedge clk)
        if (!resetn) begin
            {filled, word} <= 0;
        end else if (fill_valid && fill_ready) begin
            words[{line, word}] <= fill_rdata;
            tags[line] <= addr[23:10];
            filled[line] <= word == 7;
            word <= word + 1;
        end
endmodule
