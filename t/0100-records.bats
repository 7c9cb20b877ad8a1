#!/usr/bin/env bats
# Record formats, encodings, and damage to them.
# shellcheck disable=SC2016
# shellcheck source=t/common.bash
source "$BATS_TEST_DIRNAME/common.bash"

@test "text lines end in LF or CR LF, and the last one need not end" {
	gives 'a\r\nb\nc' 'a\nb\nc\n'
	gives 'a\rb\r' 'a\nb\n'
	gives '' ''
}

@test "lines may end in LF CR or in NEL, but an ellipsis is no line end" {
	gives '1Page\n\r Line\n\r\n\r0Gap\n\r' 'Page\nLine\n\n\nGap\n'
	gives '1Page\302\205 \303\205land\302\2050Gap\302\205' 'Page\nÅland\n\nGap\n'
	gives '1Page\205 caf\351\2050Gap\205\n' 'Page\ncafé\n\nGap\n' -r text
	gives 'wait\205 done' 'wait… done\n'
	gives 'a\205 b\205\nc\n' 'a… b…\nc\n'
}

@test "CR ends lines after a banner with LF, but not in a picture of overprints" {
	gives ' sent by ftp\r\n today\n1Page\r Line\r0Gap\r' 'sent by ftp\ntoday\n\fPage\nLine\n\nGap\n'
	gives "$(printf '%-79s\\r' {a..h})" "$(printf '%-79s\\n' {a..h})"
	gives 'a\rb\rc\rd\ne\rf\rg\n' 'a\rb\rc\rd\ne\rf\rg\n'
}

@test "Windows files may be joined, with their marks and Ctrl-Z inside" {
	gives '\357\273\2771ONE\r\n a\r\n\032\357\273\2771TWO\r\n b\032\357\273\2771LAST\r\n' 'ONE\na\n\fTWO\nb\n\fLAST\n'
	gives 'a\n\357\273\277b\n' 'a\nï»¿b\n' -e ISO-8859-1
}

@test "z/OSMF's lengths have four bytes and do not count themselves" {
	gives '\0\0\0\5\361\327\201\207\205\0\0\0\0\0\0\0\2\100\302\0\0\0\2\360\303' 'Page\n\nB\n\nC\n'
}

@test "a final Ctrl-Z and NUL padding are no text" {
	gives 'a\r\n\032' 'a\n'
	gives 'a\n\0\0\0\0' 'a\n'
}

@test "variable records have a pad byte of any value, and FFFF ends a block" {
	gives '\3\0ABCz\0\0\2\0DE' 'ABC\n\nDE\n'
	gives '\1\0Az\377\377%0506d\1\0B\0\0\0\0\0' 'A\nB\n' -r var
}

@test "a VFC header is two bytes unless another size is given" {
	gives '\4\0\1\215HI\4\0\214\215P2' 'HI\n\fP2\n'
	gives '\5\0xyzHI\0' 'HI\n' -r vfc:3 -c implied
}

@test "line numbers in VFC headers are printed" {
	gives '\3\0\144\0A\0\3\0\310\0B\0\3\0\054\1C\0' '  100   A\n  200   B\n  300   C\n'
}

@test "fixed records lose their padding, unless their control is internal" {
	gives 'a  bb ' 'a\nbb\n' -r fixed:3 -c implied
	gives 'a  ?bb ?' 'a\nbb\n' -r rms-fixed:3 -c implied
	gives 'a  bb ' 'a  bb \n' -r fixed:3 -c internal
}

@test "tape records count themselves, and circumflexes fill a block" {
	gives '0009first0010second^^^^^^0009third' 'first\nsecond\nthird\n'
}

@test "IBM variable records may be blocked and spanned" {
	gives '\0\6\0\0\361\301\0\6\0\0\100\302\0\6\0\0\360\303' 'A\nB\n\nC\n'
	gives '\0\17\0\0\0\6\0\0\301\302\0\5\1\0\303\0\16\0\0\0\5\3\0\304\0\5\2\0\305' 'AB\nCDE\n'
}

@test "BS2000 records have spare bytes, and openFT's have none" {
	gives '\0\6@@\310\311\0\6@@\310\326' 'HI\nHO\n'
	gives '\0\4\310\311\0\4\310\326' 'HI\nHO\n' -r openft
}

@test "EBCDIC text may end its lines in 15 or 25, or as ASCII does" {
	gives '\310\205\223\223\226\100\343\310\305\r\n\346\226\231\223\204\r\n' 'Hello THE\nWorld\n'
	gives '\310\205\223\223\226\100\343\310\305\025\346\226\231\223\204\045' 'Hello THE\nWorld\n'
}

@test "a BS2000 code page has its own brackets" {
	gives '\273\301\275' '[A]\n' -r fixed:3 -c implied -e osd_ebcdic_df04_1
	gives '\237' '€\n' -r fixed:1 -c implied -e OSD_EBCDIC_DF04_15
}

@test "the code pages that need no iconv agree with the system's" {
	for page in ISO-8859-15 WINDOWS-1252 CP437 DEC-MCS IBM1047 IBM037; do
		printf '%b' "$(printf '\\x%02x' {64..126} {160..254})" | iconv -c -f $page -t UTF-8 >wanted || true
		iconv -f UTF-8 -t $page wanted | psm-print -r bytes -e $page | tr -d '\n' | cmp - wanted
		(($(wc -m <wanted) > 140))
	done
}

@test "8-bit data is DEC-MCS in RMS records and Windows-1252 in text" {
	gives '\4\0c\367ur' 'cœur\n'
	gives 'caf\351 \200\n' 'café €\n'
}

@test "a byte that the encoding lacks is kept, even far into the file" {
	{ seq 100000 && bytes 'caf\351\n'; } >late
	[ "$(psm-print late | tail -n 1)" = café ]
	psm-print --to=raw late | tail -c 6 >raw
	holds raw 'caf\351\r\f'
}

@test "another code page than Windows-1252 is suspected aloud" {
	warns 'x \317\360\350\342\345\362\n' 'x Ïðèâåò\n' '*--encoding names one'
	gives 'x \317\360\350\342\345\362\n' 'x Привет\n' -e cp1251
}

@test "VMS spellings and any letter case are taken" {
	gives '1a\n' '1a\n' --record-format=STREAM_LF --cc=Carriage_Return
}

@test "damage gives 65 and its offset, after what came before it" {
	while read -r format offset data; do
		bytes "$data" >bad
		fails 65 "bad: byte offset $offset:" psm-print -r "$format" -c implied -e ascii bad
		[ "$output" = ok ]
	done <<'CASES'
var 4 \2\0ok\11\0cut
var 4 \2\0ok\0\200x
vfc:4 8 \6\0....ok\1\0x\0
fixed:2 2 okx
ansi-d 6 0006ok00x9
rdw 6 \0\6\0\0ok\0\2\0\0
rdw 6 \0\6\0\0ok\0\11\0\0cut
rdw 11 \0\6\0\0ok\0\5\1\0x
bs2000 6 \0\6@@ok\0\1
CASES
}

@test "a damaged file leaves the output file as it was, unless it is salvaged" {
	bytes '\2\0ok\11\0cut' >bad
	echo old >out
	fails 65 --salvage psm-print -r var -o out bad
	holds out 'old\n'
	fails 65 'byte offset 4' psm-print -r var --salvage -o out bad
	holds out 'ok\n'
}

@test "one bad file does not stop the others, and the first failure is the status" {
	echo good >good
	bytes '\177ELF\2\1\1\0' >program
	fails 66 'missing: cannot open' psm-print missing program good
	[[ $output == good && $stderr == *'program: it seems to be an executable'* ]]
	fails 66 'Is a directory' psm-print .
}

@test "passall sends what is no print file byte for byte, and embeds the control of records" {
	gives '\177ELF\0\1\377\n\f' '\177ELF\0\1\377\n\f' --passall
	gives '\4\0\1\215HI\4\0\214\215P2' '\nHI\r\fP2\r' --passall
}

@test "what a transfer leaves after the last record is no damage" {
	for tail in '\0\0' '\032' '\r\n'; do
		gives "abc$tail" 'abc\n' -r fixed:3 -c implied
	done
	gives '\2\0ab\032' 'ab\n' -r var
}

@test "salvaging nothing does not empty the output file" {
	echo old >out
	echo text >in
	fails 65 'byte offset 0' psm-print -r var --salvage -o out in
	holds out 'old\n'
}

@test "passall has no pages to choose, and no lines once it is formatted" {
	fails 64 'no pages' shell 'echo a | psm-print --passall --align=1,mask'
	fails 64 'no lines' shell 'echo a | psm-read --passall | psm-ccexpand | psm-filter --drop=a | psm-write'
}

@test "the bytes of a joint between Windows files are text in EBCDIC" {
	bytes '\301\032\357\273\277\302\025' | timeout 20 psm-print -r text -e IBM1047 >got
	grep '^A.*B$' got
}
