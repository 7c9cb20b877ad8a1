#!/usr/bin/env bats
# Telling what a file is.
# shellcheck disable=SC2016
# shellcheck source=t/common.bash
source "$BATS_TEST_DIRNAME/common.bash"

@test "each record format is known by its bytes" {
	identifies '1Title\n line\n' 'text asa UTF-8 detected'
	identifies '\6\0001Title\5\0 line\0' 'var fortran DEC-MCS detected'
	identifies '\4\0ab\r\n\4\0cd\r\n' 'var internal DEC-MCS detected'
	identifies '\4\0\1\215HI\4\0\1\215HO' 'vfc print DEC-MCS detected'
	identifies '\0\6\0\0\11\301\0\6\0\0\211\302' 'rdw machine IBM1047 detected'
	identifies '\0\6@@\301\301\0\6@@\101\302' 'bs2000 siemens OSD_EBCDIC_DF04_1 detected'
}

@test "the length of fixed records is found, on a pipe too" {
	for length in 80 97 121 133; do
		listing 3 asa | cut -c-70 | while IFS= read -r line; do printf "%-${length}s" "$line"; done | ebcdic >fixed
		[ "$(psm-read --identify < <(cat fixed) | cut -f2,3)" = "fixed:$length"$'\tasa' ]
	done
}

@test "look-alikes keep their first column, in silence" {
	while read -r text; do
		gives "$text" "$text"
	done <<'CASES'
100 BOLTS\n 25 NUTS\n120 WASHERS\n
01/02/99 fixed\n         more\n11/03/99 added\n
0000 7F 45\n0010 4C 46\n0AB0 00 00\n0AC0 00 00\n0100 00 01\n0110 00 00\n0120 00 00\n0130 00 00\n0140 00 00\n0150 00 00\n0160 00 00\n
--- a\n+++ b\n@@ -1 +1 @@\n same\n-old\n+new\n
- one\n- two\n  more\n
1 TOPIC\n Text.\n2 SUBTOPIC\n More.\n
      PROGRAM X\nC comment\n10    CONTINUE\n      END\n
 every line\n is indented\n
1\n
0\n1\n1\n
      DO 1 I=1,10\n1     CONTINUE\n100   FORMAT(I5)\n      END\n
@@ -1 +1,2 @@\n end\n+end\n more\n
0A: LDA\n0B: STA\n1C: RTS\n
0a 1b 2c\n1f 00 11\n
1-Jan-2020 a\n 2-Jan-2020 b\n
0.5 1.5\n1.5 2.5\n-1.0 3\n
CASES
}

@test "blanks with 0 before words are FORTRAN output" {
	gives ' Results\n0Total is 5\n' 'Results\n\nTotal is 5\n'
}

@test "where it could be either, column 1 is kept and the user is told" {
	warns '1 TOPIC\n Some text.\n' '1 TOPIC\n Some text.\n' '*--cc=asa would apply it*'
	identifies '1 TOPIC\n Some text.\n' 'text implied UTF-8 unsure'
}

@test "controls that turn up beyond the prefix are reported then" {
	{ seq -f ' %g' 50000 && echo '1New page'; } >late
	run --separate-stderr psm-print late
	[[ $status == 0 && $stderr == *'record 50001'*--cc=asa* && $output == *$'\n1New page' ]]
}

@test "a report that has been through Windows or an editor reads the same" {
	cp "$SOURCE/examples/ORBIT.LIS" clean
	psm-print clean >wanted
	sed 's/$/\r/' clean >crlf
	{ bytes '\357\273\277' && cat crlf; } >marked
	iconv -t UTF-16 crlf >wide
	iconv -t UTF-16BE clean >unmarked
	{ cat crlf && bytes '\032'; } >ended
	for variant in crlf marked wide unmarked ended; do
		psm-print $variant | cmp - wanted
	done
	{ bytes 'Orbits, as run today\n\n' && cat clean; } | psm-print | tail -n +3 | tail -c +2 | cmp - wanted
}

@test "PRN headers that a text transfer has left in the lines are used" {
	gives '\1\215$ DIR\r\n\214\215Total\r\n' '$ DIR\n\fTotal\n'
}

@test "text that starts like a long record is still text" {
	gives " \\b%02100d\\n" " \\b%02100d\\n"
	gives '%0200000d\n' '%0200000d\n'
}

@test "a binary file is refused, even if its first bytes chain like records" {
	bytes '\1\0\52\0\1\0\14\2\3\4\377\377\1\2\0\0\3\20\21\22\0\0\1\0\5\6\2\1\0\0\20\0' >object
	fails 65 'binary data' psm-print object
	bytes '%%PDF-1.4\n' >document
	fails 65 'a PDF, not a print file; --passall' psm-print document
}

@test "records that have lost their lengths are refused with advice" {
	seq -f ' Line %g of a report' 1 7 3000 | awk '{ printf "%s%s", $0, substr(" and so on and so on", 1, NR * NR % 19) }' | ebcdic >lost
	fails 65 'QUOTE SITE RDW' psm-print lost
}

@test "verbose shows the evidence" {
	run --separate-stderr psm-read --identify --verbose "$SOURCE/examples/ORBIT.LIS"
	[[ $stderr == *'record format text bids'*'telling controls'*'carriage control asa:'* ]]
}

@test "digits in column 1 need more evidence where no line starts with a blank" {
	for text in '0 * * * * job\n' '0=off\n1=on\n' '1A Smith\n1B Jones\n'; do
		warns "$text" "$text" '*--cc=asa would apply it*'
	done
	gives '1Title\n0Text\n' 'Title\n\nText\n'
}

@test "a number in column 1 of a detected report is not taken for an eject in silence" {
	warns '1985 REPORT\n1Title\n a\n b\n0Gap\n' '985 REPORT\n\fTitle\na\nb\n\nGap\n' '*may be a number*first in record 1;*'
}

@test "doubled returns, and tabs for blanks, do not hide the controls" {
	gives '1Title\r\r\n\r\r\n\r\r\n a\r\r\n' 'Title\n\n\na\n'
	identifies '1Title\n\ta\n\tb\n\tc\n0Gap\n' 'text implied UTF-8 unsure'
}

@test "UTF-16 needs no mark, even with characters beyond Latin-1, and may not end inside a character" {
	[ "$(bytes '1It€s\r\n Body\r\n' | iconv -t UTF-16LE | psm-print)" = $'It€s\nBody' ]
	gives '\377\376A\0\075\330B\0\n\0' 'A\357\277\275B\n'
	bytes '\377\376A\0\n\0\351' >short
	fails 65 'byte offset 6: the file ends inside a character' psm-print short
}

@test "few fixed records, long ones and cut ones get their own length" {
	for length in 100 120 600; do
		[ "$(printf "%-${length}s" 1TITLE ' A' 0B ' C' | ebcdic | psm-read --identify | cut -f2)" = "fixed:$length" ]
	done
	printf '%-133s' 1TITLE ' A' 0B ' C' | head -c 512 >short
	fails 65 'byte offset 399' psm-print short
}

@test "variable records that are damaged at their start do not pass for text" {
	bytes '\76\0 SHIFTED DATA' >short
	fails 65 'byte offset 0: the file ends inside a record; if it is not var' psm-print short
	{ bytes '\76\220' && for _ in {1..50}; do bytes '\36\0%030d\60\0%048d'; done; } >bad
	fails 0 'variable records that are damaged' psm-print bad
}

@test "text that has lost all its line ends is refused with advice" {
	listing 2 text | cut -c-80 | awk '{ printf "%s", substr($0, 1, 30 + NR * NR % 47) }' >lost
	fails 65 'lengths were lost' psm-print lost
}
