# Usage: awk -f registered.awk MODULES.v
# Prints, for each module, one that feeds it from registers. A clock rate covers only the paths
# between registers, and would otherwise miss the logic after the inputs. The registers are one shift
# register, and the outputs are kept but go to no pin, so that a bus of any width fits the package.
# Those of a module with no clock, or with parameters, need not be registered, so they get registers too.

$1 == "module" {
    name = $2
    ports = ""
    inputs = outputs = has_clock = has_parameters = 0
}

$1 == "parameter" { parameters[$2] = $4 + 0; has_parameters = 1 }

name != "" && $NF == "clk," { ports = ", .clk(clk)"; has_clock = 1; next }

name != "" && $NF == "load_clk," { ports = ports ", .load_clk(clk)"; next }

name != "" && ($1 == "input" || $1 == "output") {
    port = $NF
    sub(/,/, "", port)
    split(substr($3, 2), top, /[-:]/)
    width = $3 !~ /^\[/ ? 1 : (top[1] in parameters) ? parameters[top[1]] : top[1] + 1
    if ($1 == "input") {
        ports = ports ", ." port "(inputs[" inputs " +: " width "])"
        inputs += width
    } else {
        ports = ports ", ." port "(outputs[" outputs " +: " width "])"
        outputs += width
    }
}

name != "" && $1 == ");" {
    print "module registered_" name " (input wire clk, input wire serial);"
    print "    reg [" inputs - 1 ":0] inputs;"
    print "    (* keep *) wire [" outputs - 1 ":0] outputs;"
    print "    always @(posedge clk) inputs <= {inputs, serial};"
    if (!has_clock || has_parameters) {
        print "    (* keep *) reg [" outputs - 1 ":0] taken;"
        print "    always @(posedge clk) taken <= outputs;"
    }
    print "    (* keep *) " name " inside (" substr(ports, 3) ");"
    print "endmodule"
    name = ""
}
