/* Encodes a few frames, erases every fifth bit, and decodes them. `make test-c` builds and runs it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "uepldpc.h"

enum { FRAMES = 8 };

static void check(int status) {
    if (status != UEPLDPC_OK) {
        fprintf(stderr, "%s\n", uepldpc_error());
        exit(2);
    }
}

int main(int argc, char **argv) {
    uepldpc_code code;
    uepldpc_decoder decoder;
    uepldpc_sizes sizes;
    check(uepldpc_code_load(argc > 1 ? argv[1] : "nr:k=1000,n=2400", NULL, &code));
    check(uepldpc_code_sizes(code, &sizes));
    check(uepldpc_decoder_open(code, "{\"iterations\": 30}", &decoder));

    uint8_t *info = malloc(FRAMES * sizes.k), *decoded = malloc(FRAMES * sizes.k), *sent = malloc(FRAMES * sizes.sent);
    float *llrs = malloc(FRAMES * sizes.sent * sizeof *llrs);
    if (!info || !decoded || !sent || !llrs) return 2;

    for (size_t i = 0; i < FRAMES * sizes.k; i++) info[i] = rand() > RAND_MAX / 2;
    check(uepldpc_encode(code, info, FRAMES, sent));
    for (size_t i = 0; i < FRAMES * sizes.sent; i++) llrs[i] = i % 5 == 0 ? 0.0f : sent[i] ? -4.0f : 4.0f;

    uint8_t converged[FRAMES];
    uepldpc_output output = {.info = decoded, .converged = converged};
    check(uepldpc_decode_f32(decoder, llrs, FRAMES, 1.0, &output));

    int right = 0;
    for (size_t f = 0; f < FRAMES; f++) right += converged[f] && !memcmp(info + f * sizes.k, decoded + f * sizes.k, sizes.k);
    printf("%d of %d frames are right\n", right, FRAMES);

    free(info), free(decoded), free(sent), free(llrs);
    check(uepldpc_close(decoder));
    check(uepldpc_close(code));
    return right != FRAMES;
}
