#!/usr/bin/env bats
# Exit 090 and the PRINT-DOCUMENT operands. t/support/script.c is the exit.
# shellcheck disable=SC2016
# shellcheck source=t/common.bash
source "$BATS_TEST_DIRNAME/common.bash"

EXIT=--exit=$BUILD/t/support/script.so:log

# spools INPUT OUTPUT CALLS [OPTION]...
spools() {
	rm -f log
	bytes "$1" | ex090-run -c asa "$EXIT" "${@:4}" | psm-write >got
	holds got "$2"
	holds log "$3"
}

@test "there is a first call, one for each record as the file has it, and a last; their codes are ignored" {
	spools '1a\n0b\n' 'a\n\nb\n' 'F[1a][0b]L0 '
	spools '' '' 'FL0 '
	spools '\100\301\100\100' 'A\n' 'F[\100\301\100\100]L0 ' -r fixed:4 -e IBM037
}

@test "00 accepts the record: changed in place, shortened, or from the exit's own buffer" {
	spools ' poke.\n shorten\n grow\n' 'poke!\nshort\nmuch longer ¤\n' 'F[ poke.][ shorten][ grow]L0 '
}

@test "04 replaces it by a block, whose records the exit is not shown" {
	spools '1add\n z\n' 'add\nskip\nab\nz\n' 'F[1add][ z]L0 '
}

@test "08 skips it, and 0C the rest of the file; the main code goes before IEXRC" {
	spools ' a\n skip\n both\n b\n stop\n c\n' 'a\nb\n' 'F[ a][ skip][ both][ b][ stop]L0 '
}

@test "an unknown code or a malformed block gives 70, the record's number, and IBEXRC 12" {
	for word in unknown torn blockless; do
		bytes " a\\n $word\\n b\\n" >in
		rm -f log
		fails 70 'in: record 2: the exit has given' shell "ex090-run $EXIT in | psm-write -o out"
		holds log "F[ a][ $word]L12 "
		[ ! -e out ]
	done
}

@test "the last call is made after damaged input too" {
	bytes '\2\0ok\11\0cut' >bad
	fails 65 'byte offset 4' psm-print -r var "$EXIT" bad
	holds log 'F[ok]L0 '
}

@test "a missing exit is IBEXRC 4" {
	fails 70 'IBEXRC 4' psm-print --exit=missing.so /dev/null
	fails 70 'does not export ex090' psm-print --exit="$BUILD/t/support/probe.so" /dev/null
}

@test "if the exit crashes, nothing downstream is committed" {
	{ seq 99999 && echo crash; } >in
	fails 65 'before its end' shell "ex090-run ${EXIT%:log} in | psm-write -o out"
	[ ! -e out ]
}

@test "a record over 32767 bytes is refused" {
	bytes '%032768d\n' >in
	fails 65 'record 1 is over 32767 bytes' psm-print "$EXIT" in
}

@test "the exit can read the operands and the printer" {
	echo ' describe' >in
	ex090-run "$EXIT" --line-spacing=by-asa-control --first-character=2 --last-character=200 --from-record=1 --to-record=7 \
		--printer-type=page --device-type=5 in | psm-write >got
	holds got 'in UTF-8 spacing=18 at=1 part=2-200 range=1-7 copies=0 type=33,33 device=5,5 form=66x132\n'
}

@test "recode shows ISO-8859-15, leaves a control byte alone, and loses nothing that is unchanged" {
	rm -f log
	bytes '\211\121\237\100\100\11\227\226\222\205' | psm-print -r fixed:5 -c machine -e IBM037 --recode "$EXIT" >got
	holds log 'F[\211\351?  ][\11poke]L0 '
	holds got 'é¤\n\fpok!\n'
	gives 'grow\n' ' much longer €\n' --recode "$EXIT"
}

@test "records from a pipe keep their vectors, and the first of a block takes its record's" {
	bytes ' a\n1add\n' | psm-read -c asa | ex090-run "$EXIT" | psm-write >got
	holds got 'a\n\fadd\n skip\n ab\n'
	holds log 'F[a][add]L0 '
}

@test "an exit may start a print job of its own" {
	gives 'print\n' 'print\n' "$EXIT"
	holds inner.txt 'inner\n'
}

@test "RECORD-PART cuts records, and an inserted one must be longer than its first character" {
	spools '1.add\n0.\n .xyz\n' 'ad\nki\n\n\nxy\n' 'F[1.add][0.][ .xyz]L0 ' --first-character=3 --last-character=4
}

@test "the control byte may follow a key" {
	spools '000100001a\n000200000b\n' 'a\n\nb\n' 'F[000100001a][000200000b]L0 ' --control-char-pos=9 --first-character=9
}

@test "line spacing may be fixed, or by any control" {
	spools '1a\n0b\n' '1a\n\n\n0b\n' 'F[1a][0b]L0 ' --line-spacing=3
	bytes '\211\301\11\302' | ex090-run -r fixed:2 -e IBM037 --line-spacing=by-ibm-control | psm-write >got
	holds got 'A\n\fB\n'
	bytes '\100\301\301\302' | ex090-run -r fixed:2 -e IBM037 --line-spacing=by-ebcdic-control | psm-write >got
	holds got 'A\n\fB\n'
}

@test "OUTPUT-PART by range shows the exit the records before it too" {
	spools ' a\n b\n c\n d\n' 'b\nc\n' 'F[ a][ b][ c]L0 ' --from-record=2 --to-record=3
}

@test "OUTPUT-PART by last records makes two passes, on a pipe too" {
	spools ' a\n b\n c\n' 'b\nc\n' 'F[ a][ b][ c]L0 F[ a][ b][ c]L0 ' --last-records=2
	spools ' a\n' 'a\n' 'F[ a]L0 F[ a]L0 ' --last-records=5
	[ "$(seq 99999 | psm-read | ex090-run --last-records=1 | psm-write)" = 99999 ]
}

@test "the exit cannot tell additional copies apart" {
	spools ' a\n' 'a\n\fa\n\fa\n' 'F[ a]L0 F[ a]L0 F[ a]L0 ' --additional-copies=2
}

@test "the sample printout is the first page, through the exit, before the file" {
	spools '1a\n b\n1c\n' 'a\nb\n\fa\nb\n\fa\nb\n\fc\n' 'F[1a][ b]L0 F[1a][ b]L0 F[1a][ b][1c]L0 ' --sample=2
	[ "$(seq 70 | ex090-run --sample=1 | psm-write | sed -n '66,67p')" = $'66\n\f1' ]
}

@test "respooling shows the exit the records from there on" {
	spools ' a\n b\n c\n' 'b\nc\n' 'F[ b][ c]L0 ' --respool=2
}

@test "the operands are ex090-run's alone" {
	fails 64 'an option of ex090-run' psm-print --from-record=2
}

@test "the example exits mask, subtotal and stop" {
	exits=$BUILD/examples/exits
	gives '1123456789 1234567\n' '*****6789 1234567\n' -c asa --exit="$exits/mask.so"
	[ "$(printf ' No. 1234567890' | ebcdic | psm-print -r fixed:15 -c asa -e IBM1047 --exit="$exits/mask.so")" = 'No. ******7890' ]
	gives ' A 1\n A 2\n B 5\n0End\n' 'A 1\nA 2\nTOTAL A 3\nB 5\nTOTAL B 5\n\nEnd\n' -c asa --exit="$exits/subtotal.so"
	gives 'a\n/*\nb\n' 'a\n' --exit="$exits/endmark.so:/*"
}

@test "positions on a pipe are characters, as they were in the file" {
	[ "$(echo 'äöüX' | psm-read | ex090-run --first-character=2 --last-character=3 | psm-write)" = öü ]
}

@test "the control is detected where it is said to be" {
	[ "$(bytes '000100001Title\n00020000 a\n' | ex090-run --control-char-pos=9 --first-character=9 | psm-write)" = $'Title\na' ]
}

@test "under last-records the second pass shows the exit FROM = m-n+1" {
	bytes ' a\n b\n c\n describe\n' | ex090-run -c asa "$EXIT" --last-records=2 | psm-write | grep 'range=3-0'
}

@test "respool cuts only the first file and copy" {
	bytes 'a\nb\n' >in
	ex090-run --respool=2 --additional-copies=1 in in | psm-write >got
	holds got 'b\n\fa\nb\n\fa\nb\n\fa\nb\n'
}

@test "under passall an exit sees a line without its end, and the end is printed" {
	bytes 'a\r\npoke\nskip\nadd\nz' | psm-print --passall "$EXIT" >got
	holds log 'F[a][poke][skip][add][z]L0 '
	holds got 'a\r\npok!\nadd\n skip\n ab\nz'
}
