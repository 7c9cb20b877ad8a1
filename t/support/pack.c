/*
 * pack KIND [NAME FORMAT BITS FILE]...: writes an archive whose members have RMS attributes, as VMS would: in whole
 * disk blocks, with rubbish past the end of each file. FORMAT and BITS are the first two attribute bytes, and what
 * BITS has above them are the file's characteristics.
 *
 * KIND is zip or zip-im; zip-old, whose attributes claim more than is there; bck, or bck-xor with a parity block
 * after every three; or tlb or dcx, a library of files that hold variable records.
 */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { DISK = 512, BLOCK = 2048, LIMIT = 1 << 20 };

/* 21 December 1994 at 14:05. */
#define VMS_TIME UINT64_C(42947355000000000)

struct bytes {
	uint8_t at[LIMIT];
	size_t length;
};

static struct bytes out, directory, extra, data, attributes, body, block, parity;
static size_t claimed, group;

static void add(struct bytes *to, const void *from, size_t length)
{
	if (length > LIMIT - to->length)
		exit(1);
	memcpy(to->at + to->length, from, length);
	to->length += length;
}

static void le(struct bytes *to, uint64_t value, size_t size)
{
	for (; size > 0; size--, value >>= 8)
		add(to, &(uint8_t){(uint8_t)value}, 1);
}

static void load(char **member, int high_first)
{
	FILE *const file = fopen(member[3], "rb");
	const size_t length = (data.length = file ? fread(data.at, 1, LIMIT / 2, file) : 0) + claimed;
	const size_t end_block = length / DISK + 1;

	if (!file || fclose(file) != 0)
		exit(1);
	while (data.length % DISK != 0 && !claimed)
		add(&data, "?", 1);
	attributes.length = 0;
	le(&attributes, strtoul(member[1], NULL, 10) | strtoul(member[2], NULL, 10) % 256 << 8 | 80U << 16, 8);
	le(&attributes, high_first ? end_block << 16 : end_block, 4);
	le(&attributes, length % DISK, 20);
}

static void pkware_field(void)
{
	le(&extra, 0x000C | (4 + 36 + 12) << 16, 8);
	le(&extra, 4 | 32 << 16, 4);
	add(&extra, attributes.at, 32);
	le(&extra, 18 | 8 << 16, 4);
	le(&extra, VMS_TIME, 8);
}

/* Packed as a bit stream, in which a zero byte is one bit. */
static void info_zip_field(void)
{
	uint8_t packed[64] = {0};
	size_t bits = 8;

	for (size_t i = 0; i < 32; i++)
		for (unsigned bit = 0; bit < (attributes.at[i] ? 9U : 1U); bit++, bits++)
			packed[bits / 8] |=
			        (uint8_t)(((attributes.at[i] ? attributes.at[i] << 1 | 1 : 0) >> bit & 1)
			                  << bits % 8);
	le(&extra, 0x4D49 | (12 + (bits + 7) / 8) << 16, 4);
	add(&extra, "VFHC", 4);
	le(&extra, 1 | 40 << 16, 8);
	add(&extra, packed, (bits + 7) / 8);
}

static void zip_header(struct bytes *to, const char *name, size_t offset)
{
	add(to, to == &out ? "PK\3\4" : "PK\1\2\24\2", to == &out ? 4 : 6);
	le(to, 10, 6);
	le(to, 0x1D950000, 4);
	le(to, crc32(0, data.at, (uInt)data.length), 4);
	le(to, data.length | (uint64_t)data.length << 32, 8);
	le(to, strlen(name) | extra.length << 16, to == &out ? 4 : 14);
	le(to, offset, to == &out ? 0 : 4);
	add(to, name, strlen(name));
	add(to, extra.at, extra.length);
}

static void write_zip(char **member, int info_zip)
{
	size_t count = 0;

	for (; *member; member += 4, count++) {
		load(member, !info_zip);
		extra.length = 0;
		(info_zip ? info_zip_field : pkware_field)();
		zip_header(&directory, member[0], out.length);
		zip_header(&out, member[0], 0);
		add(&out, data.at, data.length);
	}
	const size_t start = out.length;

	add(&out, directory.at, directory.length);
	add(&out, "PK\5\6\0\0\0\0", 8);
	le(&out, count | count << 16 | (uint64_t)directory.length << 32, 8);
	le(&out, start, 6);
}

static void block_header(uint64_t kind)
{
	static uint32_t number;

	block.length = 0;
	le(&block, 256 | 0x400 << 16 | (1 | kind << 16) << 32, 8);
	le(&block, ++number, 24);
	le(&block, 0x00010101, 8);
	le(&block, BLOCK, 216);
}

static void seal_block(void)
{
	const uLong crc = crc32(0, block.at, BLOCK);

	block.length = 36;
	le(&block, crc, 4);
	add(&out, block.at, BLOCK);
}

/* Each record has a block to itself, and a null record fills the rest. */
static void save_set_block(unsigned type, size_t address)
{
	block_header(1);
	le(&block, body.length | type << 16, 8);
	le(&block, address, 8);
	add(&block, body.at, body.length);
	le(&block, BLOCK - block.length - 16, BLOCK - block.length);
	seal_block();
	body.length = 0;
	for (size_t at = 0; at < BLOCK; at++)
		parity.at[at] ^= block.at[at];
	if (++parity.length != group)
		return;
	block_header(2);
	add(&block, parity.at + 256, BLOCK - 256);
	seal_block();
	memset(&parity, 0, sizeof parity);
}

static void write_save_set(char **member)
{
	for (; *member; member += 4) {
		const unsigned long characteristics = strtoul(member[2], NULL, 10) >> 8;

		load(member, 1);
		le(&body, 0x0101 | strlen(member[0]) << 16 | UINT64_C(42) << 32, 6);
		add(&body, member[0], strlen(member[0]));
		le(&body, 32 | 52 << 16, 4);
		add(&body, attributes.at, 32);
		le(&body, 4 | 51 << 16 | (uint64_t)characteristics << 32, 8);
		le(&body, 8 | 55 << 16, 4);
		le(&body, VMS_TIME, 12);
		save_set_block(3, 0);
		for (size_t at = 0; at < data.length && !(characteristics & 2); at += DISK) {
			add(&body, data.at + at, DISK);
			save_set_block(4, at / DISK + 1);
		}
	}
}

/* A code of seven bits for each ASCII character, and NUL's for the end of a record. */
static void dcx_map(void)
{
	enum { INNER = 126, NODES = INNER + 128, TREE = 12 + 32 + NODES };

	le(&out, 20 + TREE, 4);
	le(&out, 20 + TREE, 8);
	le(&out, 0x5BF5A3A7, 8);
	le(&out, 1 | 20 << 16, 4);
	le(&out, TREE | 127U << 24, 6);
	le(&out, 12 | 44 << 16, 6);
	le(&out, 0, 15);
	le(&out, 0x80, 1);
	le(&out, UINT64_MAX, 8);
	le(&out, UINT64_MAX, 8);
	for (size_t node = 0; node < NODES; node++)
		le(&out, node < INNER ? node + 1 : node - INNER, 1);
	le(&out, 0, DISK - out.length % DISK);
}

static void library_record(const uint8_t *text, size_t length, int dcx)
{
	const size_t size = dcx ? (7 * length + 14) / 8 : length;
	uint8_t *const to = body.at + body.length + 2;

	le(&body, size, 2);
	le(&body, 0, size + size % 2);
	for (size_t bit = 0; dcx && bit < 7 * length; bit++)
		to[bit / 8] |= (uint8_t)((text[bit / 7] >> (6 - bit % 7) & 1) << bit % 8);
	memcpy(to, text, dcx ? 0 : length);
}

/* Block 2 is the root of the index and 3 its leaf, 4 the map, and the modules run on from 5. */
static void write_library(char **member, int dcx)
{
	enum { ROOM = DISK - 6, FIRST = 5 };

	for (; *member; member += 4) {
		load(member, 0);
		le(&directory, FIRST + body.length / ROOM, 4);
		le(&directory, (6 + body.length % ROOM) | strlen(member[0]) << 16, 3);
		add(&directory, member[0], strlen(member[0]));
		le(&body, 16 | 0xADU << 24, 10);
		le(&body, VMS_TIME, 8);
		for (size_t at = 0; at < data.length && data.at[at + 1] != '?';
		     at += 2 + (data.at[at] + 1U) / 2 * 2)
			library_record(data.at + at + 2, data.at[at], dcx);
		add(&body, "\3\0w\0w", 6);
	}
	le(&out, 0x0104 | (dcx ? UINT64_C(319232342) : 233579905) << 32, 140);
	le(&out, dcx ? 4 : 0, 60);
	le(&out, 2, DISK - 200);
	le(&out, 8, 12);
	le(&out, 3 | UINT64_C(0x5A01FFFF) << 32, DISK - 12);
	le(&out, directory.length, 12);
	add(&out, directory.at, DISK - 12);
	dcx_map();
	for (size_t at = 0; at < body.length; at += ROOM) {
		le(&out, (FIRST + 1 + at / ROOM) << 16, 6);
		add(&out, body.at + at, ROOM);
	}
}

int main(int argc, char **argv)
{
	if (argc % 4 != 2)
		return 2;
	group = strcmp(argv[1], "bck-xor") == 0 ? 3 : 0;
	claimed = strcmp(argv[1], "zip-old") == 0 ? 8 : 0;
	if (argv[1][0] == 'b')
		write_save_set(argv + 2);
	else if (argv[1][0] == 'z')
		write_zip(argv + 2, strcmp(argv[1], "zip") != 0);
	else
		write_library(argv + 2, strcmp(argv[1], "dcx") == 0);
	return fwrite(out.at, 1, out.length, stdout) != out.length || fclose(stdout) != 0;
}
