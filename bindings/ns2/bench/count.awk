# Totals of one trace in ns-2's old wireless format. `size` is the payload of a data packet.
# Prints: sent, delivered, delivered again, control packets, overhead in bytes, total delay.

$4 == "AGT" && $1 == "s" { sent++; start[$6] = $2 }

$4 == "AGT" && $1 == "r" {
    if ($6 in arrived) {
        again++
    } else {
        arrived[$6]
        delivered++
        delay += $2 - start[$6]
    }
}

$4 == "RTR" && ($1 == "s" || $1 == "f") {
    if ($7 != "cbr") {
        control++
        overhead += $8
    } else if ($8 > size + 20) {
        overhead += $8 - size - 20
    }
}

END { printf "%d\t%d\t%d\t%d\t%d\t%f\n", sent, delivered, again, control, overhead, delay }
