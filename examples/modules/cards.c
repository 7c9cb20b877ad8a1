/*
 * A main input routine, with keys, for decks of 80-column cards whose last 8 columns are a sequence number. It
 * takes the files whose names end in .crd, and leaves the rest to the built-in one: psm-print --module=./cards.so
 * DECK.crd
 */
#include <errno.h>
#include <psm.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CARD = 80, TEXT = 72 };

struct work {
	FILE *deck;
	long next; /* card, from 0 */
	char card[CARD];
	char key[24];
};

static psm_status open_deck(psm_request request, struct work *work, const struct psm_descriptor *name, uint32_t *cc)
{
	if (name->length < 4 || strcmp(name->data + name->length - 4, ".crd") != 0)
		return PSM_FUNNOTSUP;
	work->deck = fopen(name->data, "rb");
	work->next = 0;
	*cc = PSM_K_CC_IMPLIED;
	return work->deck ? PSM_NORMAL : psm_fail(request, PSM_NOINPUT, strerror(errno));
}

static psm_status read_card(psm_request request, struct work *work, struct psm_descriptor *record)
{
	const size_t got = fread(work->card, 1, CARD, work->deck);

	if (ferror(work->deck))
		return psm_fail(request, PSM_IOERROR, strerror(errno));
	if (got < CARD)
		return got == 0 ? PSM_EOF : psm_fail(request, PSM_BADDATA, "the last card is torn");
	work->next++;
	record->data = work->card;
	for (record->length = TEXT; record->length > 0 && work->card[record->length - 1] == ' ';)
		record->length--;
	return PSM_NORMAL;
}

/* A key may be given to another process, so it is the card's number and not an address. */
static psm_status get_key(struct work *work, struct psm_descriptor *key)
{
	const int length = snprintf(work->key, sizeof work->key, "%ld", work->next - 1);

	return length > 0 ? psm_copy(key, work->key, (size_t)length) : PSM_FAILED;
}

static psm_status position_to_key(psm_request request, struct work *work, const struct psm_descriptor *key)
{
	if (key->length > 15)
		return psm_fail(request, PSM_BADDATA, "the key is not a card's number");
	memcpy(work->key, key->data, key->length);
	work->key[key->length] = '\0';
	work->next = strtol(work->key, NULL, 10);
	return fseek(work->deck, work->next * CARD, SEEK_SET) == 0
	               ? PSM_NORMAL
	               : psm_fail(request, PSM_IOERROR, strerror(errno));
}

static psm_status cards(psm_request request, void *work_area, uint32_t func, struct psm_descriptor *funcdesc,
                        uint32_t *funcarg)
{
	struct work *const work = work_area;

	switch (func) {
	case PSM_K_OPEN:
		return open_deck(request, work, funcdesc, funcarg);
	case PSM_K_READ:
		return read_card(request, work, funcdesc);
	case PSM_K_GET_KEY:
		return get_key(work, funcdesc);
	case PSM_K_POSITION_TO_KEY:
		return position_to_key(request, work, funcdesc);
	case PSM_K_CLOSE:
		return fclose(work->deck) == 0 ? PSM_NORMAL : PSM_IOERROR;
	default:
		return PSM_FUNNOTSUP;
	}
}

static psm_status start(struct psm_symbiont *symbiont, const char *argument)
{
	(void)argument;
	return psm_replace(symbiont, PSM_K_MAIN_INPUT, cards);
}

PSM_MODULE(start, sizeof(struct work));
