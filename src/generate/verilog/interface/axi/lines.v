// ---- Lines ----
// A line can be encoded only once its last strobes are known, since its first new word destroys
// what its later old words need. So one half of a buffer gathers a line while the other is sent.

localparam WORDS = {24'd0, LAST_WORD} + 1;
localparam WORD_BITS = WORDS > 1 ? $clog2(WORDS) : 1, ROWS = 2 << WORD_BITS;
reg [DATA_WIDTH-1:0] buffer[0:ROWS-1];
// The bytes that each half has, and the address, ID, attributes and wlast of a half that is done.
reg [ROWS*BYTES-1:0] filled;
reg [ADDR_WIDTH+ID_WIDTH+11:0] about[0:1];
reg [1:0] is_done;
reg newest, oldest;

reg [11:0] w_next;
wire [11:0] w_offset = w_has_started ? w_next : s_axi_awaddr[11:0];
wire [11:0] w_moving = s_axi_awburst == FIXED ? 12'd0 :
    s_axi_awburst == WRAP ? reach(s_axi_awlen, s_axi_awsize) : 12'hfff;
wire [11:0] w_after = w_offset & ~w_moving | (w_offset | reach(8'd0, s_axi_awsize)) + 12'd1 & w_moving;
wire gathers = s_axi_wready && aw_is_gathered;
wire finishes_line = gathers && (s_axi_wlast || ((w_after ^ w_offset) & ~IN_LINE) != 0);

// GRAIN bytes are coded together, and so are written all or not at all.
wire [WORDS*BYTES-1:0] line_filled = oldest ? filled[ROWS/2*BYTES +: WORDS*BYTES] : filled[0 +: WORDS*BYTES];
wire [WORDS*BYTES/GRAIN-1:0] is_partial;
generate for (copy = 0; copy < WORDS * BYTES / GRAIN; copy = copy + 1) begin : grains
    assign is_partial[copy] = |line_filled[GRAIN * copy +: GRAIN] && !(&line_filled[GRAIN * copy +: GRAIN]);
end endgenerate
assign {line_address, line_id, line_attributes, line_ends_burst} = about[oldest];
wire line_is_coded = has_code(line_address, line_address[11:0], line_address[11:0]);
wire line_lacks = line_is_coded && is_partial != 0;

// The oldest line takes its missing bytes from the decoder, and is then sent, a word at a time.
// If its old bytes could not be read, it is not written, and its burst gets the error.
reg is_merging, is_sending;
reg [1:0] merge_error;
reg [WORD_BITS-1:0] word;
wire merges = has_answer && answer_is_old;
wire sends = w_advance && is_sending || line_starts;
wire is_last_word = word == LAST_WORD[WORD_BITS-1:0];
wire [BYTES-1:0] word_filled = filled[{oldest, word} * BYTES +: BYTES];
reg wants_old;
always @(posedge clk) wants_old <= !rst && is_done[oldest] && line_lacks && !is_merging && !fetches_old;
assign line_wants_old = wants_old;
assign line_waits = is_done[oldest] && !line_lacks && !is_merging && !is_sending;
assign line_starts = line_waits && may_start && w_advance && !page_is_read && !(is_contended && !writes_first);
assign line_error = merge_error;
assign can_gather = !is_done[newest] && !merges;

wire [WORD_BITS:0] row = merges ? {oldest, word} : {newest, w_offset[SIZE +: WORD_BITS] & LAST_WORD[WORD_BITS-1:0]};
wire [BYTES-1:0] row_strobes = merges ? ~word_filled : s_axi_wstrb & {BYTES{gathers}};
wire [DATA_WIDTH-1:0] row_data = merges ? decoded : s_axi_wdata;
integer index;
// Bytes without strobes go to the memory too, so in a simulation they must be known.
initial for (index = 0; index < ROWS; index = index + 1) buffer[index] = {DATA_WIDTH{1'b0}};
generate
    for (copy = 0; copy < BYTES; copy = copy + 1) begin : byte_lanes
        always @(posedge clk) if (row_strobes[copy]) buffer[row][8 * copy +: 8] <= row_data[8 * copy +: 8];
    end
    for (copy = 0; copy < ROWS; copy = copy + 1) begin : rows
        localparam [WORD_BITS:0] ROW = copy;
        wire is_left = is_last_word && oldest == ROW[WORD_BITS];
        always @(posedge clk)
            if (rst || sends && is_left) filled[BYTES * copy +: BYTES] <= {BYTES{1'b0}};
            else if (row == ROW && (merges || gathers))
                filled[BYTES * copy +: BYTES] <= filled[BYTES * copy +: BYTES] | row_strobes;
    end
endgenerate

always @(posedge clk) begin
    if (gathers) w_next <= w_after;
    if (finishes_line) begin
        about[newest] <= {at(s_axi_awaddr, w_offset & ~IN_LINE), s_axi_awid, aw_attributes, s_axi_wlast};
        is_done[newest] <= 1'b1;
        newest <= !newest;
    end
    if (merges || sends) word <= is_last_word ? {WORD_BITS{1'b0}} : word + 1'b1;
    if (fetches_old) is_merging <= 1'b1;
    if (merges) {is_merging, merge_error} <= {!is_last_word, merge_error | s_axi_rresp};
    if (sends) is_sending <= !is_last_word;
    if (sends && is_last_word) begin
        is_done[oldest] <= 1'b0;
        {oldest, merge_error} <= {!oldest, OKAY};
    end
    if (rst) is_done <= 2'd0;
    if (rst) {newest, oldest, is_merging, is_sending, merge_error, word} <= {6 + WORD_BITS{1'b0}};
end

// The buffer is read on an edge, so that it can be a block RAM.
reg [DATA_WIDTH-1:0] sent_word;
reg [BYTES+2:0] sent_marks;
reg has_sent_word;
wire line_word_is_first;
always @(posedge clk) begin
    if (sends) sent_word <= buffer[{oldest, word}];
    if (sends) sent_marks <= {line_is_coded, word == 0, is_last_word, word_filled};
    if (w_advance) has_sent_word <= sends && !merge_error[1];
    if (rst) has_sent_word <= 1'b0;
end
assign {line_word_is_coded, line_word_is_first, line_word_is_last, line_strobes} = sent_marks;
assign {line_has_word, line_word} = {has_sent_word, sent_word};
assign has_lines = is_done[oldest] || has_sent_word;

generate for (copy = 0; copy < DATA_WIDTH / CODEC_WIDTH; copy = copy + 1) begin : encoders
    PREFIX_axi_encoder encoder (
        LOAD_PORT .clk(clk), .rst(rst), .advance(w_advance), .offered(line_has_word && line_word_is_coded),
        .first(line_word_is_first), .data(line_word[CODEC_WIDTH * copy +: CODEC_WIDTH]),
        .wires(encoded[CODEC_WIDTH * copy +: CODEC_WIDTH])
    );
end endgenerate
