/*
 * pack zip|zip-im|bck [NAME FORMAT BITS FILE]...: writes an archive whose members have RMS attributes, as VMS
 * would: in whole disk blocks, with rubbish past the end of each file. FORMAT and BITS are the first two attribute
 * bytes.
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

static struct bytes out, directory, extra, data, attributes, body, block;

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
	const size_t length = data.length = file ? fread(data.at, 1, LIMIT / 2, file) : 0;
	const size_t end_block = length / DISK + 1;

	if (!file || fclose(file) != 0)
		exit(1);
	while (data.length % DISK != 0)
		add(&data, "?", 1);
	attributes.length = 0;
	le(&attributes, strtoul(member[1], NULL, 10) | strtoul(member[2], NULL, 10) << 8 | 80U << 16, 8);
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

/* Each record has a block to itself, and a null record fills the rest. */
static void save_set_block(unsigned type, size_t address)
{
	static uint32_t number;

	block.length = 0;
	le(&block, 256 | 0x400 << 16 | UINT64_C(0x00010001) << 32, 8);
	le(&block, ++number, 24);
	le(&block, 0x00010101, 8);
	le(&block, BLOCK, 216);
	le(&block, body.length | type << 16, 8);
	le(&block, address, 8);
	add(&block, body.at, body.length);
	le(&block, BLOCK - block.length - 16, BLOCK - block.length);
	const uLong crc = crc32(0, block.at, BLOCK);

	block.length = 36;
	le(&block, crc, 4);
	add(&out, block.at, BLOCK);
	body.length = 0;
}

static void write_save_set(char **member)
{
	for (; *member; member += 4) {
		load(member, 1);
		le(&body, 0x0101 | strlen(member[0]) << 16 | UINT64_C(42) << 32, 6);
		add(&body, member[0], strlen(member[0]));
		le(&body, 32 | 52 << 16, 4);
		add(&body, attributes.at, 32);
		le(&body, 8 | 55 << 16, 4);
		le(&body, VMS_TIME, 12);
		save_set_block(3, 0);
		for (size_t at = 0; at < data.length; at += DISK) {
			add(&body, data.at + at, DISK);
			save_set_block(4, at / DISK + 1);
		}
	}
}

int main(int argc, char **argv)
{
	if (argc % 4 != 2)
		return 2;
	if (strcmp(argv[1], "bck") == 0)
		write_save_set(argv + 2);
	else
		write_zip(argv + 2, strcmp(argv[1], "zip-im") == 0);
	return fwrite(out.at, 1, out.length, stdout) != out.length || fclose(stdout) != 0;
}
