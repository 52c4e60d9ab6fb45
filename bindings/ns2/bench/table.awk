# One row for each protocol, from lines of its name and count.awk's totals for one seed.

BEGIN { FS = "\t"; width = length("Protocol") }

{
    if (!($1 in runs)) order[++rows] = $1
    if (length($1) > width) width = length($1)
    runs[$1]++
    for (i = 2; i <= NF; i++) total[$1, i] += $i
    seeds[$1] = seeds[$1] sprintf(" %6.2f", $2 ? 100 * $3 / $2 : 0)
}

END {
    name = "%-" width "s"
    printf name "  %11s  %7s  %15s  %11s  %8s  %s\n", "Protocol", "Delivered %", "Twice %",
        "Control packets", "Overhead kB", "Delay ms", "Delivered % by seed"
    for (row = 1; row <= rows; row++) {
        p = order[row]
        sent = total[p, 2] ? total[p, 2] : 1
        printf name "  %11.2f  %7.2f  %15.0f  %11.0f  %8.0f %s\n", p, 100 * total[p, 3] / sent,
            100 * total[p, 4] / sent, total[p, 5] / runs[p], total[p, 6] / runs[p] / 1000,
            total[p, 3] ? 1000 * total[p, 7] / total[p, 3] : 0, seeds[p]
    }
}
