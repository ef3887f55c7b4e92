// ---- With no encoder, there is never a line to write ----

assign {line_wants_old, line_waits, line_starts, line_address, line_attributes} = {ADDR_WIDTH + 14{1'b0}};
assign {can_gather, has_lines, line_ends_burst, line_id, line_error} = {ID_WIDTH + 5{1'b0}};
assign {line_has_word, line_word_is_coded, line_word_is_last, line_strobes} = {BYTES + 3{1'b0}};
assign {line_word, encoded} = {2 * DATA_WIDTH{1'b0}};
wire unused_with_no_lines = &{page_is_read, GRAIN != 0};
