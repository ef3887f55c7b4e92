// Fills a plain memory through a model of `stored`, and reads its lines back out of order. Run it with
// +scheme=SCHEME, for beats of 16 bits and lines of 8 bytes, and with +profile=FILE if it names one.
// +hold holds a lane, which `stored` refuses.

module memory;
  import lpbus_pkg::*;

  localparam int LINES = 8, LINE_BEATS = 4;
  logic [15:0] contents[LINES*LINE_BEATS];

  function automatic lpbus_data_t data_at(int address);
    return lpbus_data_t'(address * 1021);
  endfunction

  initial begin
    lpbus_model model;
    lpbus_wires_t word = '0;
    lpbus_data_t data = '0;
    string scheme, profile;
    if ($value$plusargs("scheme=%s", scheme) == 0) $fatal(1, "give +scheme=SCHEME");
    if ($value$plusargs("profile=%s", profile) == 0) profile = "";
    model = new(scheme, profile);
    if ($test$plusargs("hold") != 0) model.encode('0, word, 1);

    foreach (contents[address]) begin
      model.encode(data_at(address), word);
      if (word >> 16 != 0) $fatal(1, "FAIL: the word %0h does not fit the memory", word);
      contents[address] = word[15:0];
      $display("stored %h", contents[address]);
    end
    // A read begins at a line's start, and may end anywhere.
    for (int line = LINES - 1; line >= 0; line--) begin
      model.restart();
      for (int beat = 0; beat <= line % LINE_BEATS; beat++) begin
        bit is_word;
        is_word = model.decode(lpbus_wires_t'(contents[line*LINE_BEATS+beat]), data);
        if (!is_word || data != data_at(line * LINE_BEATS + beat))
          $fatal(1, "FAIL: line %0d, beat %0d gave %0h", line, beat, data);
      end
    end
    model.free();
    $display("PASS: %0d lines of %s", LINES, model.scheme);
    $finish;
  end
endmodule
