// ---- Read addresses ----
// A burst with no coded byte passes as it is. Any other becomes one fetch of whole words, or two
// if it wraps. A fetch that begins within a line starts with a lead: the words before it that the
// decoder needs, unless it has just seen them.

// The burst, and what follows from it alone. With a pipeline, these are registers.
reg ar_has_wrapped;
wire ar_valid, ar_passes, ar_stays, ar_wraps;
wire [ID_WIDTH-1:0] ar_id;
wire [ADDR_WIDTH-1:0] ar_addr;
wire [7:0] ar_len;
wire [2:0] ar_size;
wire [1:0] ar_burst;
wire [10:0] ar_attributes;
wire [11:0] ar_offset = ar_addr[11:0];
wire [11:0] ar_low, ar_high, given_low, given_high;
assign {given_low, given_high} = span(s_axi_araddr[11:0], s_axi_arlen, s_axi_arsize, s_axi_arburst);
// A burst ends as it began, although the bypass is switched meanwhile.
wire given_passes = !((coding || !HOLDS_REQUESTS && ar_has_wrapped) && has_code(s_axi_araddr, given_low, given_high));
wire given_stays = ((given_low ^ given_high) & ~IN_WORD) == 0;
wire given_wraps = !given_passes && !given_stays && given_low != s_axi_araddr[11:0];
localparam BURST = ID_WIDTH + ADDR_WIDTH + 51;
wire [BURST-1:0] ar_all;
wire [BURST-1:0] given = {
    s_axi_arid, s_axi_araddr, s_axi_arlen, s_axi_arsize, s_axi_arburst, s_axi_arcache, s_axi_arprot, s_axi_arqos,
    given_low, given_high, given_passes, given_stays, given_wraps
};
assign {ar_id, ar_addr, ar_len, ar_size, ar_burst, ar_attributes, ar_low, ar_high, ar_passes, ar_stays, ar_wraps} = ar_all;
generate if (HOLDS_REQUESTS) begin : registered
    assign s_axi_arready = !ar_valid || ar_is_done;
    PREFIX_axi_delay #(BURST, 1) holder (
        .clk(clk), .rst(rst), .advance(s_axi_arready), .valid_in(s_axi_arvalid), .in(given),
        .valid_out(ar_valid), .out(ar_all)
    );
end else begin : direct
    assign s_axi_arready = ar_is_done;
    assign {ar_valid, ar_all} = {s_axi_arvalid, given};
end endgenerate

wire [11:0] ar_from = ar_has_wrapped ? ar_low : ar_offset;
wire [11:0] ar_to = ar_has_wrapped ? ar_offset - 12'd1 : ar_high;
wire [11:0] ar_beats = ar_wraps ? (ar_to - ar_from) >> ar_size : {4'd0, ar_len};

// The last word that was fetched, if the memory still holds it. After an error the decoder starts
// afresh, but not between a lead that was fetched by itself and its burst.
reg [ADDR_WIDTH-1:0] fetched;
reg is_fetched, is_led;
reg [1:0] line_response;
wire [11:0] ar_word = ar_from & ~IN_WORD, ar_depth = ar_word & IN_LINE;
wire ar_is_within = ar_depth != 0 && has_code(ar_addr, ar_word, ar_word);
wire ar_is_near = is_fetched && (is_led || !line_response[1]) && (fetched ^ ar_addr) >> 12 == 0;
wire ar_repeats = ar_is_within && ar_is_near && ar_word == fetched[11:0];
wire ar_carries_on = ar_is_near && ar_word == fetched[11:0] + WORD;
wire [11:0] ar_lead = !ar_is_within || ar_repeats || ar_carries_on ? 12'd0 : HAS_HISTORY ? ar_depth : WORD;
wire [11:0] ar_lead_words = ar_lead >> SIZE, ar_start = ar_from - ar_lead;
wire [11:0] ar_words = (ar_to >> SIZE) - (ar_from >> SIZE) + ar_lead_words;
// If the two exceed the longest burst, the lead goes first by itself.
wire ar_is_long = ar_lead != 0 && ar_words[11:8] != 0;
wire [7:0] fetch_len = ar_is_long ? ar_lead_words[7:0] - 8'd1 : ar_words[7:0];
wire ar_ends = !ar_is_long && (!ar_wraps || ar_has_wrapped);
wire unused_lengths = &{ar_beats[11:8], ar_lead_words[11:8]};

localparam REQUEST = ADDR_WIDTH + 24;
reg [REQUEST-1:0] held_request;
reg is_held;
wire reads_are_full;
wire may_fetch = !is_held && !reads_are_full;
assign is_contended = line_waits && ar_valid && !ar_passes && (line_address ^ ar_addr) >> 12 == 0;
wire fetches_old = line_wants_old && may_fetch && !page_is_written;
wire fetches = ar_valid && !line_wants_old && may_fetch &&
    (ar_passes || !page_is_written && !(is_contended && writes_first));
assign ar_is_done = fetches && ar_ends;

// A request goes out in the same clock, and is held here if the memory is not ready.
wire [REQUEST-1:0] request = line_wants_old ? {line_address, LAST_WORD, FULL_SIZE, INCR, line_attributes} :
    ar_passes ? {ar_addr, ar_len, ar_size, ar_burst, ar_attributes} :
    {at(ar_addr, ar_start & ~IN_WORD), fetch_len, FULL_SIZE, INCR, ar_attributes};
assign m_axi_arvalid = is_held || fetches_old || fetches;
assign {m_axi_araddr, m_axi_arlen, m_axi_arsize, m_axi_arburst, m_axi_arcache, m_axi_arprot, m_axi_arqos} =
    is_held ? held_request : request;

always @(posedge clk) begin
    is_held <= m_axi_arvalid && !m_axi_arready;
    if (!is_held && m_axi_arvalid && !m_axi_arready) held_request <= request;
    if (fetches && !ar_is_long) ar_has_wrapped <= !ar_ends;
    if (!coding || fetches_old || line_starts && (line_address ^ fetched) >> 12 == 0) is_fetched <= 1'b0;
    if (fetches && !ar_passes) begin
        fetched <= at(ar_addr, (ar_is_long ? ar_word - WORD : ar_to) & ~IN_WORD);
        {is_fetched, is_led} <= {1'b1, ar_is_long};
    end
    if (rst) {is_held, ar_has_wrapped, is_fetched} <= 3'd0;
end

// ---- Read data ----
// Each fetch waits in a queue for its words. Its lead is dropped, and a word that serves several
// beats stays on m_axi_rdata, and in the decoder's output, until the last of them.

wire reads_are_empty, r_moves, r_ends;
wire fetch_is_old, fetch_ends_burst, fetch_passes, fetch_stays, fetch_repeats;
wire [ID_WIDTH-1:0] fetch_id;
wire [2:0] fetch_size;
wire [7:0] fetch_lead, fetch_beats;
wire [ADDR_WIDTH-1:0] fetch_address;
PREFIX_axi_queue #(24 + ID_WIDTH, ADDR_WIDTH, OUTSTANDING) reads (
    .clk(clk), .rst(rst), .push(fetches_old || fetches), .pop(r_moves && r_ends),
    .is_empty(reads_are_empty), .is_full(reads_are_full), .asked(line_address), .has_page(page_is_read),
    .tail(line_wants_old ? {5'b11000, {ID_WIDTH{1'b0}}, FULL_SIZE, 8'd0, LAST_WORD, line_address} : {
        1'b0, ar_ends, ar_passes, ar_stays, ar_repeats, ar_id, ar_size,
        ar_lead_words[7:0], ar_beats[7:0], at(ar_addr, ar_start)
    }),
    .head({
        fetch_is_old, fetch_ends_burst, fetch_passes, fetch_stays, fetch_repeats, fetch_id, fetch_size,
        fetch_lead, fetch_beats, fetch_address
    })
);

// The beat's offset, the words of the lead and the beats that are left, and whether its word is new.
reg r_has_started;
reg [28:0] r_next;
wire [11:0] r_offset;
wire [7:0] r_lead, r_left;
wire r_is_new;
assign {r_offset, r_lead, r_left, r_is_new} =
    r_has_started ? r_next : {fetch_address[11:0], fetch_lead, fetch_beats, !fetch_repeats};
wire r_drops = r_lead != 0;
wire [11:0] r_after = r_drops ? r_offset + WORD :
    fetch_stays ? r_offset : (r_offset | reach(8'd0, fetch_size)) + 12'd1;
assign r_ends = r_drops ? m_axi_rlast : r_left == 0;
wire r_leaves = r_drops || r_ends || fetch_passes || ((r_after ^ r_offset) & ~IN_WORD) != 0;
wire r_is_coded = !fetch_passes && has_code(fetch_address, r_offset, r_offset);
wire r_starts_line = (r_offset & IN_LINE & ~IN_WORD) == 0;
// A word that could not be read spoils the rest of its line.
wire r_is_afresh = r_starts_line || r_drops && !r_has_started;
wire [1:0] r_response = m_axi_rresp[1] || !r_is_coded || r_is_afresh ? m_axi_rresp : line_response;

wire has_answer, answer_is_coded, answer_is_old;
wire r_advance = !s_axi_rvalid || s_axi_rready;
assign r_moves = m_axi_rvalid && r_advance;
assign m_axi_rready = !reads_are_empty && r_advance && r_leaves;
always @(posedge clk)
    if (rst) {r_has_started, line_response} <= {1'b0, OKAY};
    else if (r_moves) begin
        r_has_started <= !r_ends;
        r_next <= {r_after, r_lead - {7'd0, r_drops}, r_left - {7'd0, !r_drops}, r_leaves};
        if (r_is_coded) line_response <= r_response;
    end

wire [DATA_WIDTH-1:0] decoded, read_as_it_is;
generate for (copy = 0; copy < DATA_WIDTH / CODEC_WIDTH; copy = copy + 1) begin : decoders
    PREFIX_axi_decoder decoder (
        LOAD_PORT .clk(clk), .rst(rst), .advance(r_advance), .offered(m_axi_rvalid && r_is_coded && r_is_new),
        .first(r_starts_line), .wires(m_axi_rdata[CODEC_WIDTH * copy +: CODEC_WIDTH]),
        .data(decoded[CODEC_WIDTH * copy +: CODEC_WIDTH])
    );
end endgenerate
PREFIX_axi_delay #(5 + ID_WIDTH + DATA_WIDTH, STAGES) beside_decoder (
    .clk(clk), .rst(rst), .advance(r_advance), .valid_in(m_axi_rvalid && !r_drops), .valid_out(has_answer),
    .in({
        r_is_coded, fetch_is_old, r_ends && fetch_ends_burst, r_response, fetch_id,
        m_axi_rdata & {DATA_WIDTH{!r_is_coded}}
    }),
    .out({answer_is_coded, answer_is_old, s_axi_rlast, s_axi_rresp, s_axi_rid, read_as_it_is})
);
assign s_axi_rvalid = has_answer && !answer_is_old;
assign s_axi_rdata = NEVER_PASSES || answer_is_coded ? decoded : read_as_it_is;
