// Two ends of a bus, and the claims about them. The macro DUPLEX chooses two ports, in place of an
// encoder and a decoder, and PARKS modules with set_wires. The registers start in any state, and the
// first clock resets them.
//
// Induction needs more than the claims, since idle clocks hide a difference between the ends for any
// length of time. So it also proves that one end's state follows the other's, and that each lane
// holds a word of its code. A wire marked `hierconn` becomes the inner signal of the same name.

`ifdef PARKS
`define PARKING(SET, LEVEL) , SET, LEVEL
`else
`define PARKING(SET, LEVEL)
`endif

module proof #(
    parameter BITS = 8,
    parameter WIRES = 12,
    parameter LANES = 1,
    parameter BOUND = 6,
    parameter LATENCY = 1,
    // The decoder refuses nothing, and gives each value back on time.
    parameter UNDONE = 1,
    // The wires change by at most BOUND in a clock. For a memoryless scheme, whose consecutive words
    // are any two, that is the bound on every pair.
    parameter BOUNDED = 1,
    // No word has more than BOUND / 2 ones.
    parameter LIGHT = 0,
    // The widths of the modules' registers for earlier values and for beats since a restart, or 0;
    // and whether they have a phase, and the decoder the previous wires.
    parameter HISTORY = 0,
    parameter ELAPSED = 0,
    parameter PHASED = 0,
    parameter PREVIOUS = 0,
    // For stored: the width of a group, or 0, and whether the modules count the beats of a line.
    parameter GROUP = 0,
    parameter LINES = 0
) (
    input wire clk,
    input wire wants_reset,
    input wire valid,
    input wire [BITS-1:0] sent,
    input wire wants_park,
    input wire level,
    // Only for ports. What is on a pin that they must ignore is free too.
    input wire wants_far,
    input wire restart,
    input wire [LANES-1:0] enables,
    input wire [BITS-1:0] stray_data,
    input wire [WIRES-1:0] stray_wires,
    output wire broken
);
    reg has_started = 0;
    wire rst = wants_reset || !has_started;
    wire park = wants_park && !valid && !restart;
    wire [WIRES-1:0] wires;
    wire undone, in_step;
    // Whether each lane's next word is for an odd beat.
    wire [LANES-1:0] phases;
    genvar i;

    // The inputs of the last 2 * LATENCY clocks, the latest lowest.
    reg [2*LATENCY-1:0] was_valid;
    reg [2*LATENCY*BITS-1:0] was_sent;
    reg [WIRES-1:0] last_wires;
    reg was_reset;
    always @(posedge clk) begin
        has_started <= 1;
        was_valid <= rst ? 0 : {was_valid, valid};
        was_sent <= {was_sent, sent};
        last_wires <= wires;
        was_reset <= rst;
    end
    wire is_due = was_valid[2*LATENCY-1];
    wire [BITS-1:0] due = was_sent[2*LATENCY*BITS-1-:BITS];

`ifdef DUPLEX
    // Either end may act, but not while a beat is on its way to it. The other end does the same a
    // clock later. The end that sent last drives the wires.
    reg [1:0] was_far;
    reg [2*LANES-1:0] was_enabled;
    reg was_restart, far_drives;
    wire far = was_valid[0] ? was_far[0] : wants_far;
    always @(posedge clk) begin
        was_far <= {was_far, far};
        was_enabled <= {was_enabled, enables};
        was_restart <= restart && !rst;
        far_drives <= !rst && (valid ? far : far_drives);
    end

    wire [WIRES-1:0] wires_in, wires_out[0:1];
    wire [BITS-1:0] data[0:1], mask;
    wire [1:0] error;
    assign wires = wires_out[far_drives];
    for (i = 0; i < WIRES; i = i + 1)
        assign wires_in[i] = was_valid[0] && was_enabled[i*LANES/WIRES] ? wires[i] : stray_wires[i];
    for (i = 0; i < BITS; i = i + 1) assign mask[i] = was_enabled[LANES+i*LANES/BITS];
    for (i = 0; i < 2; i = i + 1) begin : ends
        wire acts = far == i, follows = was_far[0] != i;
        wire receive = follows && was_valid[0];
        lpbus_port port (
            clk, rst, acts && restart || follows && was_restart, acts && valid, receive,
            receive ? was_enabled[LANES-1:0] : enables, acts ? sent : stray_data, wires_in,
            wires_out[i], data[i], error[i] `PARKING(park, level)
        );
    end
    assign undone = !error && !(is_due && (data[!was_far[1]] ^ due) & mask);

    (* hierconn *) wire [HISTORY-1:0] \ends[0].port.stored_history , \ends[1].port.stored_history ;
    (* hierconn *) wire [ELAPSED-1:0] \ends[0].port.stored_elapsed , \ends[1].port.stored_elapsed ;
    (* hierconn *) wire [LANES-1:0] \ends[0].port.phases , \ends[1].port.phases ;
    localparam STATE = WIRES + HISTORY + ELAPSED + 4 + LANES;
    wire [STATE-1:0] near_state = {
        wires_out[0], HISTORY ? \ends[0].port.stored_history : 1'b0,
        ELAPSED ? \ends[0].port.stored_elapsed : 1'b0, PHASED ? \ends[0].port.phases : 1'b0
    };
    wire [STATE-1:0] far_state = {
        wires_out[1], HISTORY ? \ends[1].port.stored_history : 1'b0,
        ELAPSED ? \ends[1].port.stored_elapsed : 1'b0, PHASED ? \ends[1].port.phases : 1'b0
    };
    wire [STATE-1:0] leader = was_far[0] ? far_state : near_state;
    wire [STATE-1:0] follower = was_far[0] ? near_state : far_state;
    reg [STATE-1:0] last_leader;
    always @(posedge clk) last_leader <= leader;
    assign in_step = follower == (was_valid[0] || was_restart ? last_leader : leader) &&
        (was_valid[0] || wires_out[0] == wires_out[1] && follower[LANES-1:0] == leader[LANES-1:0]);
    assign phases = leader[LANES-1:0];
`else
    wire [BITS-1:0] data;
    wire error;
    reg [LATENCY-1:0] was_parked, was_level;
    always @(posedge clk) begin
        was_parked <= rst ? 0 : {was_parked, park};
        was_level <= {was_level, level};
    end
    lpbus_encoder encoder (clk, rst, valid, sent, wires `PARKING(park, level));
    lpbus_decoder decoder (
        clk, rst, was_valid[LATENCY-1], wires, data, error
        `PARKING(was_parked[LATENCY-1], was_level[LATENCY-1])
    );
    assign undone = !error && !(is_due && data != due);

    (* hierconn *) wire [HISTORY-1:0] \encoder.history , \decoder.history ;
    (* hierconn *) wire [ELAPSED-1:0] \encoder.elapsed , \decoder.elapsed ;
    (* hierconn *) wire \encoder.phase , \decoder.phase ;
    (* hierconn *) wire [WIRES-1:0] \decoder.previous_wires ;
    // The decoder moves its history on in its last stage, and its phase in its first.
    localparam STATE = HISTORY + ELAPSED + 4;
    localparam RESTARTS = ELAPSED && !LINES;
    wire [STATE-1:0] sending = {HISTORY ? \encoder.history : 1'b0, RESTARTS ? \encoder.elapsed : 1'b0};
    wire [STATE-1:0] receiving = {HISTORY ? \decoder.history : 1'b0, RESTARTS ? \decoder.elapsed : 1'b0};
    // Both count a line in their first stage. The encoder reads the group before in its last, and
    // the decoder in its first.
    (* hierconn *) wire [GROUP-1:0] \encoder.previous_group , \decoder.previous_group ;
    reg [LATENCY*ELAPSED:0] was_elapsed;
    reg [GROUP-1:0] last_group;
    always @(posedge clk) begin
        was_elapsed <= rst ? 0 : {was_elapsed, \encoder.elapsed };
        last_group <= \encoder.previous_group ;
    end
    wire in_line = !LINES || \decoder.elapsed == was_elapsed[(LATENCY-1)*ELAPSED+:ELAPSED?ELAPSED:1] &&
        (!GROUP || \decoder.previous_group == (was_reset ? \encoder.previous_group : last_group));
    reg [(2*LATENCY-1)*STATE-1:0] was_sending;
    reg [LATENCY-1:0] was_odd;
    wire [LATENCY:0] odd = {was_odd, PHASED ? \encoder.phase : 1'b0};
    always @(posedge clk) begin
        was_sending <= rst ? 0 : {was_sending, sending};
        was_odd <= rst ? 0 : odd;
    end
    assign in_step = in_line && receiving == was_sending[(2*LATENCY-1)*STATE-1-:STATE] &&
        (!PHASED || \decoder.phase == odd[LATENCY]) &&
        (!PREVIOUS || \decoder.previous_wires == (was_reset ? wires : last_wires));
    assign phases = {LANES{odd[LATENCY-1]}};
`endif

    // The test writes `in_code` from the library.
    wire [LANES-1:0] are_words;
    for (i = 0; i < LANES; i = i + 1)
        in_code lane (wires[i*WIRES/LANES+:WIRES/LANES], PHASED && !phases[i], are_words[i]);

    wire near_last, light;
    near #(WIRES, BOUND) pair (wires, last_wires, near_last);
    near #(WIRES, BOUND / 2) ball (wires, {WIRES{1'b0}}, light);
    assign broken = has_started && (
        UNDONE && !(undone && in_step) ||
        BOUNDED && !((was_reset || near_last) && &are_words) ||
        LIGHT && !light
    );
endmodule

`ifdef DUPLEX
// Two ports of two lanes get the same inputs, but for the lower lane's wires. Their upper lanes then
// never differ, whatever is refused. Each lane must predict from itself.
module lone_lane #(
    parameter WIRES = 12,
    parameter BITS = 8
) (
    input wire clk, wants_reset, restart, send, receive,
    input wire [1:0] enables,
    input wire [BITS-1:0] sent,
    input wire [WIRES/2-1:0] upper, lower_a, lower_b,
    output wire broken
);
    reg has_started = 0;
    always @(posedge clk) has_started <= 1;
    wire rst = wants_reset || !has_started;
    wire [WIRES-1:0] wires_a, wires_b;
    wire [BITS-1:0] data_a, data_b;
    lpbus_port a (clk, rst, restart, send, receive, enables, sent, {upper, lower_a}, wires_a, data_a, );
    lpbus_port b (clk, rst, restart, send, receive, enables, sent, {upper, lower_b}, wires_b, data_b, );
    (* hierconn *) wire [BITS-1:0] \a.stored_history , \b.stored_history ;
    wire [BITS-1:0] values = data_a ^ data_b | \a.stored_history ^ \b.stored_history ;
    assign broken = has_started && (values >> BITS / 2 || (wires_a ^ wires_b) >> WIRES / 2);
endmodule
`endif

`ifdef COMBINATIONAL
// The modules of stored are each other's inverse, after any beat.
module inverses #(
    parameter WIRES = 8
) (
    input wire [WIRES-1:0] any, previous,
    output wire broken
);
    wire [WIRES-1:0] encoded, decoded, data, wires;
    wire [1:0] error;
    lpbus_encode first (any, encoded, previous);
    lpbus_decode second (encoded, data, error[0], previous);
    lpbus_decode third (any, decoded, error[1], previous);
    lpbus_encode fourth (decoded, wires, previous);
    assign broken = error || data != any || wires != any;
endmodule
`endif

// Any two light words keep the bound. With LIGHT, this proves BOUNDED for a code whose pairs
// of words are too many for the solver.
module light_words #(
    parameter WIRES = 12,
    parameter BOUND = 6
) (
    input wire [WIRES-1:0] a,
    input wire [WIRES-1:0] b,
    output wire broken
);
    wire a_light, b_light, pair_near;
    near #(WIRES, BOUND / 2) ball_a (a, {WIRES{1'b0}}, a_light);
    near #(WIRES, BOUND / 2) ball_b (b, {WIRES{1'b0}}, b_light);
    near #(WIRES, BOUND) pair (a, b, pair_near);
    assign broken = a_light && b_light && !pair_near;
endmodule

// Whether a and b differ on at most MOST wires.
module near #(
    parameter WIRES = 12,
    parameter MOST = 6
) (
    input wire [WIRES-1:0] a,
    input wire [WIRES-1:0] b,
    output wire holds
);
    // Bit n is high if at least n wires differ. SAT solvers do better with this than with a sum.
    reg [MOST+1:0] at_least;
    integer i;
    always @* begin
        at_least = 1;
        for (i = 0; i < WIRES; i = i + 1)
            at_least = at_least | at_least << 1 & {MOST + 2{a[i] != b[i]}};
    end
    assign holds = !at_least[MOST+1];
endmodule
