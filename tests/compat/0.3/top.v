// A top level written against release 0.3. The combinational modules and the AXI adapter are for the
// scheme of stream.words. `parked` is raw:bits=8 with --set-wires, and `loaded` is
// stored:bits=4,lanes=2 with --style loadable.
module top;
    localparam BEATS = 64, LINE = 8;

    reg [31:0] values[0:BEATS-1], words[0:BEATS-1];
    reg [31:0] value = 0, word = 0, previous = 0;
    reg clk = 0, rst = 1, failed = 0, asks = 0;
    wire [31:0] encoded, decoded, read;
    wire [15:0] address;
    wire [7:0] parked, bypassed;
    wire error, is_taken, is_read, fetches, takes;
    integer beat, next = 0, left = 0, served = 0;

    lpbus_encode encode (.data(value), .wires(encoded), .previous(previous));
    lpbus_decode decode (word, decoded, error, previous);
    parked_encoder parks (
        .clk(clk), .rst(rst), .valid(1'b0), .data(8'd0), .wires(parked), .set_wires(1'b1), .level(1'b1)
    );
    loaded_decoder loads (
        .clk(clk), .rst(rst), .valid(1'b1), .wires(8'h5c), .data(bypassed), .error(),
        .load_clk(clk), .load_rst(rst), .load(1'b0), .load_address(6'd0), .load_data(4'd0)
    );
    lpbus_axi #(
        .ADDR_WIDTH(16), .ID_WIDTH(2), .CODED_FROM(17'd32), .CODED_TO(17'd256), .OUTSTANDING(2)
    ) adapter (
        .clk(clk), .rst(rst), .s_axi_awid(2'd0), .s_axi_awaddr(16'd0), .s_axi_awlen(8'd0),
        .s_axi_awsize(3'd0), .s_axi_awburst(2'd0), .s_axi_awlock(1'd0), .s_axi_awcache(4'd0),
        .s_axi_awprot(3'd0), .s_axi_awqos(4'd0), .s_axi_awvalid(1'd0), .s_axi_awready(),
        .s_axi_wdata(32'd0), .s_axi_wstrb(4'd0), .s_axi_wlast(1'd0), .s_axi_wvalid(1'd0),
        .s_axi_wready(), .s_axi_bid(), .s_axi_bresp(), .s_axi_bvalid(), .s_axi_bready(1'd0),
        .s_axi_arid(2'd0), .s_axi_araddr(16'd32), .s_axi_arlen(8'd7), .s_axi_arsize(3'd2),
        .s_axi_arburst(2'd1), .s_axi_arlock(1'd0), .s_axi_arcache(4'd0), .s_axi_arprot(3'd0),
        .s_axi_arqos(4'd0), .s_axi_arvalid(asks), .s_axi_arready(is_taken), .s_axi_rid(),
        .s_axi_rdata(read), .s_axi_rresp(), .s_axi_rlast(), .s_axi_rvalid(is_read), .s_axi_rready(1'b1),
        .m_axi_awid(), .m_axi_awaddr(), .m_axi_awlen(), .m_axi_awsize(), .m_axi_awburst(),
        .m_axi_awlock(), .m_axi_awcache(), .m_axi_awprot(), .m_axi_awqos(), .m_axi_awvalid(),
        .m_axi_awready(1'd0), .m_axi_wdata(), .m_axi_wstrb(), .m_axi_wlast(), .m_axi_wvalid(),
        .m_axi_wready(1'd0), .m_axi_bid(2'd0), .m_axi_bresp(2'd0), .m_axi_bvalid(1'd0), .m_axi_bready(),
        .m_axi_arid(), .m_axi_araddr(address), .m_axi_arlen(), .m_axi_arsize(), .m_axi_arburst(),
        .m_axi_arlock(), .m_axi_arcache(), .m_axi_arprot(), .m_axi_arqos(), .m_axi_arvalid(fetches),
        .m_axi_arready(1'b1), .m_axi_rid(2'd0), .m_axi_rdata(words[next]), .m_axi_rresp(2'd0),
        .m_axi_rlast(left == 1), .m_axi_rvalid(left != 0), .m_axi_rready(takes)
    );

    // The master asks for the second line, and the memory sends a line for each request.
    always @(posedge clk)
        if (!rst) begin
            if (is_taken) asks <= 0;
            if (fetches) {next, left} <= {18'd0, address[15:2], 32'd8};
            else if (takes && left != 0) {next, left} <= {next + 32'd1, left - 32'd1};
            if (is_read && read !== values[LINE + served]) failed <= 1;
            if (is_read) served <= served + 1;
        end

    initial begin
        $readmemh("stream.values", values);
        $readmemh("stream.words", words);
        #1 clk = 1;
        #1 {clk, rst, asks} = 3'b001;
        for (beat = 0; beat < BEATS; beat = beat + 1) begin
            {value, word, previous} = {values[beat], words[beat], beat % LINE == 0 ? 32'd0 : word};
            #1 clk = 1;
            #1 clk = 0;
            if ({encoded, decoded, error, parked, bypassed} !== {word, value, 17'h0ff5c}) failed = 1;
        end
        if (failed || served != LINE) $display("FAIL");
        else $display("PASS");
    end
endmodule
