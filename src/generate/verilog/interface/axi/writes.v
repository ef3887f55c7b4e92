// ---- Writes ----
// A burst stays on s_axi_aw* until its last beat is taken. One with no coded byte passes as it is,
// after any lines before it. Any other is gathered into lines or, with no encoder, refused.

wire [11:0] aw_low, aw_high;
assign {aw_low, aw_high} = span(s_axi_awaddr[11:0], s_axi_awlen, s_axi_awsize, s_axi_awburst);
// A burst ends as it began, although the bypass is switched meanwhile.
reg w_has_started, w_was_coding;
wire w_is_coding = HAS_BYPASS && w_has_started ? w_was_coding : coding;
wire aw_passes = !(w_is_coding && has_code(s_axi_awaddr, aw_low, aw_high));
wire aw_is_gathered = HAS_ENCODER && !aw_passes;
wire [10:0] aw_attributes = {s_axi_awcache, s_axi_awprot, s_axi_awqos};

// The rest of the oldest line, and the word of it that is at the encoder.
wire can_gather, has_lines, line_ends_burst, line_has_word, line_word_is_coded, line_word_is_last;
wire [ID_WIDTH-1:0] line_id;
wire [1:0] line_error;
wire [BYTES-1:0] line_strobes;
wire [DATA_WIDTH-1:0] line_word, encoded;

wire writes_are_full;
wire w_advance = !m_axi_wvalid || m_axi_wready;
wire may_start = (!m_axi_awvalid || m_axi_awready) && !writes_are_full;
// A refused burst enters the queue of responses with its last beat, so that none comes early.
wire w_is_queued = aw_passes ? !w_has_started : s_axi_wlast;
assign s_axi_wready = s_axi_awvalid && s_axi_wvalid &&
    (aw_is_gathered ? can_gather : w_advance && !has_lines && (may_start || !w_is_queued));
assign s_axi_awready = s_axi_wready && s_axi_wlast;
wire w_passes = s_axi_wready && aw_passes;
wire burst_starts = s_axi_wready && !aw_is_gathered && w_is_queued;

reg [REQUEST-1:0] write_request;
reg has_write_request;
assign m_axi_awvalid = has_write_request;
assign {m_axi_awaddr, m_axi_awlen, m_axi_awsize, m_axi_awburst, m_axi_awcache, m_axi_awprot, m_axi_awqos} =
    write_request;
wire sends_line = line_starts && !line_error[1], sends_burst = burst_starts && aw_passes;
always @(posedge clk) begin
    if (s_axi_wready) {w_has_started, w_was_coding} <= {!s_axi_wlast, w_is_coding};
    has_write_request <= sends_line || sends_burst || has_write_request && !m_axi_awready;
    if (sends_line) write_request <= {line_address, LAST_WORD, FULL_SIZE, INCR, line_attributes};
    if (sends_burst) write_request <= {s_axi_awaddr, s_axi_awlen, s_axi_awsize, s_axi_awburst, aw_attributes};
    if (rst) {w_has_started, has_write_request} <= 2'd0;
end

wire w_is_coded;
wire [DATA_WIDTH-1:0] written_as_it_is;
PREFIX_axi_delay #(2 + BYTES + DATA_WIDTH, STAGES) beside_encoder (
    .clk(clk), .rst(rst), .advance(w_advance), .valid_in(line_has_word || w_passes), .valid_out(m_axi_wvalid),
    .in(NEVER_PASSES || line_has_word ?
        {line_word_is_coded, line_word_is_last, line_strobes, line_word & {DATA_WIDTH{!line_word_is_coded}}} :
        {1'b0, s_axi_wlast, s_axi_wstrb, s_axi_wdata}),
    .out({w_is_coded, m_axi_wlast, m_axi_wstrb, written_as_it_is})
);
assign m_axi_wdata = NEVER_PASSES || w_is_coded ? encoded : written_as_it_is;

// ---- Write responses ----
// A burst's response is the worst of its lines'. A write that has an error of the adapter's own
// never went to the memory.

wire writes_are_empty, b_moves, write_ends_burst;
wire [1:0] write_error;
wire [ADDR_WIDTH-1:0] unused_write_address;
PREFIX_axi_queue #(3 + ID_WIDTH, ADDR_WIDTH, OUTSTANDING) writes (
    .clk(clk), .rst(rst), .push(line_starts || burst_starts), .pop(b_moves),
    .is_empty(writes_are_empty), .is_full(writes_are_full),
    .asked(line_wants_old ? line_address : ar_addr), .has_page(page_is_written),
    .tail(has_lines ? {line_ends_burst, line_error, line_id, line_address} :
        {1'b1, aw_passes ? OKAY : SLVERR, s_axi_awid, s_axi_awaddr}),
    .head({write_ends_burst, write_error, s_axi_bid, unused_write_address})
);
reg [1:0] burst_response;
wire has_response = !writes_are_empty && (write_error[1] || m_axi_bvalid);
wire b_is_free = !write_ends_burst || s_axi_bready;
assign b_moves = has_response && b_is_free;
assign s_axi_bvalid = has_response && write_ends_burst;
assign s_axi_bresp = burst_response | (write_error[1] ? write_error : m_axi_bresp);
assign m_axi_bready = !writes_are_empty && !write_error[1] && b_is_free;
always @(posedge clk)
    if (rst || b_moves && write_ends_burst) burst_response <= OKAY;
    else if (b_moves) burst_response <= s_axi_bresp;
