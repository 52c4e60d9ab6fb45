# Either wireless trace format, read by the column numbers that people's scripts use, as lines of:
# EVENT LAYER REASON TYPE SIZE NODE ID TIME

$1 !~ /^[srfDd]$/ { next }
$2 == "-t" { print ($1 == "d" ? "D" : $1), $19, $21, $35, $37, $5, $41, $3; next }
{ print $1, $4, $5, $7, $8, substr($3, 2, length($3) - 2), $6, $2 }
