localparam BYTES = DATA_WIDTH / 8;
localparam [2:0] FULL_SIZE = SIZE[2:0];
localparam [1:0] FIXED = 2'd0, INCR = 2'd1, WRAP = 2'd2, OKAY = 2'd0, SLVERR = 2'd2;

// No burst leaves its page of 4 KiB, so an offset is the low 12 bits of an address.
localparam [11:0] WORD = 12'd1 << SIZE, IN_WORD = WORD - 12'd1;
localparam [11:0] IN_LINE = {4'd0, LAST_WORD} << SIZE | IN_WORD;
localparam IS_ALL_CODED = CODED_FROM == 0 && CODED_TO[ADDR_WIDTH], NEVER_PASSES = IS_ALL_CODED && !HAS_BYPASS;

// A parameter that cannot work stops elaboration, with a module's name that says why.
generate
    if (((CODED_FROM[11:0] | CODED_TO[11:0]) & IN_LINE) != 0 || CODED_FROM >= CODED_TO) begin : bad_range
        CODED_FROM_must_be_below_CODED_TO_and_both_whole_lines_and_words stop ();
    end
    if (OUTSTANDING < 2 || (OUTSTANDING & OUTSTANDING - 1) != 0) begin : bad_depth
        OUTSTANDING_must_be_a_power_of_two_from_2_up stop ();
    end
endgenerate

// The address with that offset, in the page of another.
function [ADDR_WIDTH-1:0] at(input [ADDR_WIDTH-1:0] address, input [11:0] offset);
    begin
        at = address;
        at[11:0] = offset;
    end
endfunction

// Whether any address from the offset low to the offset high is in the coded range.
/* verilator lint_off UNSIGNED */
function has_code(input [ADDR_WIDTH-1:0] address, input [11:0] low, input [11:0] high);
    has_code = IS_ALL_CODED ||
        {1'b0, at(address, high)} >= CODED_FROM && {1'b0, at(address, low)} < CODED_TO;
endfunction
/* verilator lint_on UNSIGNED */

// The bytes of so many beats after the first, less one.
function [11:0] reach(input [7:0] len, input [2:0] size);
    reach = {4'd0, len} << size | ~(12'hfff << size);
endfunction

// The lowest and the highest offset of a burst.
function [23:0] span(input [11:0] offset, input [7:0] len, input [2:0] size, input [1:0] burst);
    span = burst == FIXED ? {offset, offset} :
        burst == WRAP ? {offset & ~reach(len, size), offset | reach(len, size)} :
        {offset, (offset & ~reach(8'd0, size)) + reach(len, size)};
endfunction

// With one ID the memory answers in order, which the decoder needs. That ID cannot tell masters
// apart, so exclusive accesses become normal ones, and their OKAY says so.
assign {m_axi_arid, m_axi_arlock, m_axi_awid, m_axi_awlock} = {2 * ID_WIDTH + 2{1'b0}};
wire unused_inputs = &{m_axi_rid, m_axi_bid, s_axi_arlock, s_axi_awlock};

// The oldest line that has been gathered. It first wants its old bytes if some are missing, and
// then waits to start on its way to the memory.
wire line_wants_old, line_waits, line_starts;
wire [ADDR_WIDTH-1:0] line_address;
wire [10:0] line_attributes;

// A line that is read while it is written would decode wrongly. So reads and writes of one page
// are never in the memory together, and take turns.
wire page_is_read, page_is_written, is_contended, ar_is_done;
reg writes_first;
always @(posedge clk)
    if (rst || line_starts) writes_first <= 1'b0;
    else if (ar_is_done) writes_first <= 1'b1;

genvar copy;
