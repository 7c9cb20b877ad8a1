#!/usr/bin/env bats
# The pages of a PCL file: their geometry, ejects, macros and rectangles.
# shellcheck disable=SC2016
# shellcheck source=t/sheets.bash
source "$BATS_TEST_DIRNAME/sheets.bash"

FORM='\e&f7y0X\e&f0S\e*p0x37Y\e*p1200XACME\e&f1S\e&f1X'

@test "a page has the lines that fit in its text length, in text, in PDF and for --pages" {
	while read -r setup second; do
		{ bytes "\eE$setup" && seq 200; } >report
		psm-print -o out.pdf report
		[[ $(first_words) == "1 $second "* ]]
		[ "$(psm-print report | awk 'BEGIN { RS = "\f" } NR == 2 { print $1 }')" = "$second" ]
		[ "$(psm-print --pages=2 report | front -1)" = "$second" ]
		[ "$(psm-print --number --grep="^$second\$" report | tr -d '\f\n')" = "2:1:$second" ]
	done <<-'END'
		\e&l2A 61
		\e&l3A 79
		\e&l26A 65
		\e&l8D 81
		\e&l1o8D 61
		\e&l6e40F 41
		\e&l0e0L 67
		\e&l66F 61
	END
}

@test "PJL's paper and orientation outlast a reset, and end with their job" {
	job='\e%%-12345X@PJL SET ORIENTATION = LANDSCAPE\r\n@PJL set paper=legal\r\n@PJL ENTER LANGUAGE=PCL\r\n'
	pdf "$job\eE$(seq 70)\e%%-12345X\eEnext\r\n"
	[ "$(first_words)$(sizes)" = '1 46 next 1008x612 1008x612 595x842 ' ]
	psm-print -o out.pdf --pages=2 <(bytes "$job\eE$(seq 70)")
	[ "$(first_words)$(sizes)" = '46 1008x612 ' ]
}

@test "a stated length wins, and a change of font alone leaves the page as it is" {
	{ bytes '\eE' && seq 140; } >report
	psm-print --length=66 -o out.pdf report
	[ "$(first_words)" = '1 67 133 ' ]
	psm-read report | psm-ccexpand --length=66 | psm-write | same - <(psm-print --length=66 report)
	pdf "\e(s3B$(seq 140)"
	[ "$(first_words)" = '1 67 133 ' ]
}

@test "a form feed after a full page makes no blank one, and a page that just overflows is reported" {
	pdf "\eE$(seq 60)\n\f61\n"
	[ "$(first_words)" = '1 61 ' ]
	warns "\eE$(seq 63)\n\fnext\n" '' '*too short for 1 page,*--length=63*' -o out.pdf
}

@test "text is where a LaserJet puts it" {
	pdf '\eEA\n\e&l1OB\n' --paper=letter
	at A 18 45
	[ "$(sizes)" = '612x792 792x612 ' ]
	pdf '\eE\e&u600D\e*p600x1200YA\e*p300y+300XB\e&a720h1440VC\e&a2r3CD\e=E\e&l90u-90ZF' --paper=letter
	at A 90 180
	at B 133.2 72
	at C 90 180
	at D 39.6 69
	at E 46.8 75
	at F 63 66
	pdf '\eE\e&a10LA\r\n\e9\rB\e(s1p10v4101T\rI C'
	at A 90 45
	at B 18 57
}

@test "moves go to the nearest row and column, in either order and either direction" {
	gives '\eE\e*p0x50YA B\e*p0x100YC\e*p150y300XD\r\n' '\nA B\nC\n          D\n'
	gives '\eE\e*p0x137YC\e*p60x37YA\e*p0x87YB\r\n' '  A\nB\nC\n'
	gives '\eE\e(s1p10VT\e*p-3Xo\e*p+12Xbe\e*p-8Y2\e*p+8Y.\r\n' 'To be2.\n'
	gives '\eE\e(s20HLONG LABEL\e(s10H\e*p160XVALUE\r\n' 'LONG LABEL VALUE\n'
}

@test "a change of tray, paper, orientation or job ejects a page that has marks, for a split too" {
	for eject in '\e&l1H' '\e&l2A' '\e&l1O' '\e&l1V' '\e%%-12345X' '\eE'; do
		gives "\eE${eject}A 1\r\n${eject/1O/0O}A 2\r\n" 'A 1\n\fA 2\n'
		bytes "\eEA 1\r\n${eject}A 2\r\n" | psm-print --split='A (\d)' --output-name='{n}' -O out
		holds out/2.txt 'A 2\n'
		rm -r out
	done
	bytes '\eEA 1\r\n\fA 2\r\n\eE' | psm-print --split='A (\d)' -O out
	holds out/2.txt 'A 2\n'
	gives '\eE\e&l0OA\r\n\e&l0OB\r\n' 'A\nB\n'
}

@test "a line is folded at the right margin if the file asks, and is otherwise whole" {
	gives '\eE\e&a3M\e&s0Cabcdefghij\r\n' 'abcd\nefgh\nij\n'
	warns '\eE\e&a3Mabcdefghij\r\n' 'abcdefghij\n' '*right margin*'
	gives '\eE\e&a3Mabcd    \r\n' 'abcd    \n'
}

@test "a macro prints where it is run, and not where it is defined" {
	gives '\eE\e&f1y0XPAID\r\n\f\e&f1XDUE\r\n' 'DUE\n'
	gives '\eE\e&f1y0XHEAD\r\n\e&f1X\e&f2XA\r\n\f\e&f3XB\r\n' 'HEAD\nA\n\fHEAD\nB\n'
	gives '\eE\e&f1y0XHEAD\r\n\e&f1X\e&f2XA\r\n\f\e&f3XB\r\n' 'HEAD\nB\n' --pages=2
	gives '\eE\e&f1y0XLONGER THAN THE FORM\r\n\e&f1X\e&f2XA\r\n' 'LONGER THAN THE FORM\nA\n' --width=5 --wrap
	gives '\eE\e&f1y0Xin \e&f1X\e&f2y0Xout \e&f1y3X\e&f1X\e&f2y3Xend\r\n' 'out in end\n'
	gives '\eE\e&f1y0Xx\e&f3X\e&f1X\e&f3X\r\n' 'xxx\n'
	warns '\eE\e&f1y0X\e*b7W\eE\e&f1X\e*b0MA\e&f1X\e&f3X\r\n' 'A\n' '*pictures*'
}

@test "a call gives the settings back, and an execution keeps them" {
	pdf '\eE\e&f1y0X\e(s20H\e&f1X\e&f3X          A\r\n\e&f2X          B'
	at A 90 45
	at B 54 57
}

@test "a reset deletes the macros that are not permanent, and a missing one is reported" {
	define='\eE\e&f1y0XKEPT\r\n\e&f1x10X\e&f2y0XGONE\r\n\e&f1X'
	warns "$define\eE\e&f1y3X\e&f2y3XA\r\n" 'KEPT\nA\n' '*PCL macro 2, which it does not define*'
	warns "$define\e&f1y8X\e&f3X\e&f2y3XA\r\n" 'GONE\nA\n' '*PCL macro 1,*'
	warns "$define\e&f6X\e&f3XA\r\n" 'A\n' '*PCL macro 2,*'
}

@test "an overlay is on each page until it is stopped" {
	acme=$(printf '%39sACME' '')
	gives "\eE$FORM\e&f4XA\r\n\fB\r\n\f\e&f5XC\r\n" "A$acme\n\fB$acme\n\fC\n"
	pdf "\eE$FORM\e&f4X$(seq 130)"
	[ "$(pdftotext out.pdf - | grep -c ACME)" = 3 ]
	gives "\eE${FORM}A\r\n\f\e&f4X\f\f\e&f5XC\r\n" "A\n\f $acme\n\f\fC\n"
	gives "\eE$FORM\e&f4X\e&l5EA\r\n" " $acme\n\nA\n"
}

@test "macros from the file or from a module are in every document of a split, and in raw output" {
	mkdir modules
	bytes "\eP\eE$FORM\e&f4X\e\\\\" >modules/form
	bytes 'ID 1\r\n\fID 2\r\n' >data
	{ bytes "\eE$FORM\e&f4X" && cat data; } >whole
	psm-print --library=modules --setup=form --split='ID (\d)' --output-name='{n}' -t pdf -O module data
	psm-print --split='ID (\d)' --output-name='{n}' -t pdf -O file whole
	psm-read whole | psm-ccexpand | psm-split --split='ID (\d)' | psm-write --output-name='{n}' -t raw -O raw
	psm-print -o raw/2.pdf raw/2.prn
	psm-print --grep-page='ID 2' -o chosen.pdf whole
	for document in {module,file}/{1,2}.pdf raw/2.pdf chosen.pdf; do
		[ "$(pdftotext "$document" - | grep -c ACME)" = 1 ]
	done
	psm-print -r bytes --to=raw whole | front -c "$(wc -c <whole)" | same - whole
}

@test "a macro that never ends, or that passes a limit, fails the file" {
	fails 65 'definition of a PCL macro runs past the end' psm-print <(bytes '\eEA\r\n\e&f1y0XB\r\n')
	fails 65 'limit of 1024 macros' psm-print <(printf '\e&f%dy0Xx\e&f1X' {1..1025})
	calls=$(printf '\\e&f3X%.0s' {1..900})
	fails 65 'limit of 1024 macros or 16 MiB' psm-print <(bytes "\eE\e&f1y0X$calls\e&f1X\e&f3X")
}

@test "rectangles and DEC's vectors are drawn under the text" {
	pdf '\eE\e*p300x300Y\e*c300a300b0P\e*p+100x+100Y\e*c100a100b1P\e*p900x300Y\e*c720h720v25g2P\fA' --paper=letter
	[ "$(shade 95 113) $(shade 126 144) $(shade 270 144) $(shade 200 144)" = '0 255 191 255' ]
	[ "$(sizes)" = '612x792 612x792 ' ]
	pdf '\e[7 I\e[0;0;600;1500;60!|A\n' --paper=letter
	[ "$(shade 100 168) $(shade 100 140)" = '0 255' ]
}

@test "a sequence that would have changed the page, and is not followed, is named once" {
	warns '\eE\e&a90PA\e&a180PB\e&a0P\r\n' 'AB\n' '*did not follow 2 sequences*first ESC &a#P;*'
	warns '\eEA\r\e&l5VB\r\n' 'A\nB\n' '*first ESC &l#V;*'
	warns '\eE\e&l6AA\r\n' '' '*first ESC &l#A;*' -o out.pdf
	warns '\eE\e)0Y\16*A*\17\r\n' '' '*first ESC ) for the secondary font;*' -o out.pdf
	pdf '\eE\e)s16.67HA\r\n'
	warns 'a\e[1mb\e[5bc\n' 'abc\n' '*first ESC \[#b;*'
}

@test "a slightly long page stays on one sheet when it is a document by itself" {
	bytes "ID 1\n$(seq 68)\n\fID 2\n$(seq 68)\n" >in
	psm-print --split='ID (.)' -t pdf -O out in
	for document in out/{1,2}.pdf; do
		cp "$document" out.pdf
		[ "$(first_words)" = 'ID ' ]
	done
}

@test "a laser printer's margins make the page upright, and its lines stay on their sheet" {
	wide=$(printf 'wide %.0s' {1..24})
	pdf "\e[11h\e[7 I\e[1;3300r\e[1;2550s$(for y in {100..3200..40}; do printf '\\e[%dd\\e[1`%s' "$y" "$wide"; done)\fB" \
		--paper=letter
	[ "$(sizes)" = '612x792 612x792 ' ]
}

@test "a file that is ready for a LaserJet reaches it unchanged, with no blank sheet" {
	for ending in '\f\eE' '\eE' '\f\eE\e%%-12345X' '\f'; do
		bytes "\eE\r\n\r\nONE\r\n\f\r\n\r\nTWO\r\n$ending" >report
		psm-print --to=raw report | same - report
		psm-print --to=raw -O raw report
		same raw/report.prn report
		fails 0 'it has 2 pages' psm-print --pages=3 report
	done
	psm-print report >got
	holds got '\n\nONE\n\f\n\nTWO\n'
}

@test "setup before the first eject makes no page, and comes before the page's header" {
	gives ' \eE\e&l1O\n1A\n a\n1B\n' 'A\na\n' --cc=fortran --pages=1
	gives ' \eE\e&l1O\n1A\n' '\eE\e&l1O\rA\r\f' --cc=fortran --to=raw
	[ "$(bytes '\eEA\r\n' | psm-print --header | grep -c $'\f')" = 0 ]
}

@test "a page that is printed alone is sent its tray and its duplex setting" {
	gives '\eE\e&l1h1SA\r\n\e&l4HB\r\n\e&l0HC\r\n\f' '\eE\e&l1S\e&l4HC\r\n\f' --to=raw --pages=3
}

@test "a filter keeps apart the words that moves in dots have kept apart" {
	gives '\eE\e*p0Xreliable,\e*p180Xand easy\n' 'Reliable, and easy\n' --substitute=/r/R/
	gives '\eE\e*p0Xreliable,\e*p180Xand easy\n' 'reliable, and\n' --columns=1-13
}
