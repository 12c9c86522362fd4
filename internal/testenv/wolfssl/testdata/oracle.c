/* Calls wolfSSL's SAKKE and ECCSI for the tests. Values are hexadecimal.
 *
 *   oracle open KPAK SIGNER SIGNED SIGNATURE Z RECIPIENT RSK DATA   prints the secret
 *   oracle time Z COUNT                                             prints nanoseconds
 *
 * The exit status is REFUSED if wolfSSL refuses the input, and 1 on any other failure.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <wolfssl/options.h>
#include <wolfssl/wolfcrypt/eccsi.h>
#include <wolfssl/wolfcrypt/error-crypt.h>
#include <wolfssl/wolfcrypt/sakke.h>
#include <wolfssl/wolfcrypt/wc_port.h>

enum { REFUSED = 3, SECRET_BYTES = 16, POINT_BYTES = 257, UID_BYTES = 32, WARM_UP = 3 };

typedef struct {
	byte *data;
	word32 size;
} bytes;

static void check(int result, const char *what, int status) {
	if (result != 0) {
		fprintf(stderr, "%s: %s\n", what, wc_GetErrorString(result));
		exit(status);
	}
}

static bytes unhex(const char *text) {
	bytes b = {malloc(strlen(text) / 2 + 1), strlen(text) / 2};
	check(b.data ? 0 : MEMORY_E, "reading an argument", 1);
	for (word32 i = 0; i < b.size; i++) {
		char pair[] = {text[2 * i], text[2 * i + 1], 0};
		b.data[i] = strtoul(pair, NULL, 16);
	}
	return b;
}

static void verify(bytes kpak, bytes id, bytes message, bytes signature) {
	static EccsiKey key;
	ecc_point *pvt = wc_ecc_new_point();
	byte hs[WC_MAX_DIGEST_SIZE], hs_size = sizeof hs;
	int verified = 0;

	check(wc_InitEccsiKey(&key, NULL, INVALID_DEVID), "starting ECCSI", 1);
	check(wc_ImportEccsiPublicKey(&key, kpak.data, kpak.size, 0), "KPAK", REFUSED);
	check(wc_DecodeEccsiPvtFromSig(&key, signature.data, signature.size, pvt), "signature", REFUSED);
	check(wc_HashEccsiId(&key, WC_HASH_TYPE_SHA256, id.data, id.size, pvt, hs, &hs_size), "signature", REFUSED);
	check(wc_SetEccsiHash(&key, hs, hs_size), "setting HS", 1);
	check(wc_VerifyEccsiHash(&key, WC_HASH_TYPE_SHA256, message.data, message.size, signature.data, signature.size, &verified),
	      "signature", REFUSED);
	check(verified ? 0 : SIG_VERIFY_E, "signature", REFUSED);
}

/* Z is imported as trusted: it is the test's own, and checking it is slow. */
static SakkeKey *sakke_key(bytes z) {
	static SakkeKey key;
	check(wc_InitSakkeKey_ex(&key, 128, ECC_SAKKE_1, NULL, INVALID_DEVID), "starting SAKKE", 1);
	check(wc_ImportSakkePublicKey(&key, z.data, z.size, 1), "Z", REFUSED);
	return &key;
}

static void decapsulate(SakkeKey *key, bytes id, bytes rsk, bytes data) {
	check(data.size == POINT_BYTES + SECRET_BYTES ? 0 : BUFFER_E, "SAKKE data", 1);
	byte *secret = data.data + POINT_BYTES;
	ecc_point *point = wc_ecc_new_point();

	check(wc_DecodeSakkeRsk(key, rsk.data, rsk.size, point), "RSK", REFUSED);
	check(wc_SetSakkeRsk(key, point, NULL, 0), "RSK", REFUSED);
	check(wc_SetSakkeIdentity(key, id.data, id.size), "setting the recipient", 1);
	check(wc_DeriveSakkeSSV(key, WC_HASH_TYPE_SHA256, secret, SECRET_BYTES, data.data, POINT_BYTES), "SAKKE data", REFUSED);
	for (int i = 0; i < SECRET_BYTES; i++)
		printf("%02x", secret[i]);
}

static void encapsulate(SakkeKey *key, int recipient) {
	byte id[UID_BYTES], secret[SECRET_BYTES] = {1}, point[POINT_BYTES];
	word16 size = sizeof point;

	check(wc_Sha256Hash((byte *)&recipient, sizeof recipient, id), "making a UID", 1);
	check(wc_SetSakkeIdentity(key, id, sizeof id), "setting the recipient", 1);
	check(wc_MakeSakkeEncapsulatedSSV(key, WC_HASH_TYPE_SHA256, secret, sizeof secret, point, &size), "encapsulating", 1);
}

static long long nanoseconds(void) {
	struct timespec now;
	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000LL + now.tv_nsec;
}

/* One key serves every recipient, and the warm-up lets wolfSSL fill its caches.
 * Its tables for one recipient are not made, since each recipient occurs once. */
static void time_encapsulations(SakkeKey *key, int count) {
	for (int i = -WARM_UP; i < 0; i++)
		encapsulate(key, i);
	long long start = nanoseconds();
	for (int i = 0; i < count; i++)
		encapsulate(key, i);
	printf("%lld", nanoseconds() - start);
}

int main(int argc, char **argv) {
	check(wolfCrypt_Init(), "starting wolfSSL", 1);
	if (argc == 10 && strcmp(argv[1], "open") == 0) {
		verify(unhex(argv[2]), unhex(argv[3]), unhex(argv[4]), unhex(argv[5]));
		decapsulate(sakke_key(unhex(argv[6])), unhex(argv[7]), unhex(argv[8]), unhex(argv[9]));
	} else if (argc == 4 && strcmp(argv[1], "time") == 0) {
		time_encapsulations(sakke_key(unhex(argv[2])), atoi(argv[3]));
	} else {
		check(BAD_FUNC_ARG, "usage", 1);
	}
	return 0;
}
