// Adds 16 ones to silence with two of Ardour's mixing routines, and prints how many samples each has changed.

#include <algorithm>
#include <cstdio>

extern "C" void x86_sse_mix_buffers_no_gain(float*, const float*, unsigned);
void x86_avx512f_mix_buffers_no_gain(float*, const float*, unsigned);

// Ardour's library expects these of its programs.
int vstfx_init(void*) { return 0; }
void vstfx_exit() {}
void vstfx_destroy_editor(struct _VSTState*) {}

int main() {
    for (auto mix : {x86_sse_mix_buffers_no_gain, x86_avx512f_mix_buffers_no_gain}) {
        alignas(64) float target[64] = {}, source[64];
        std::fill_n(source, 64, 1.0f);
        // 16 and 48 bytes past a multiple of 64, where malloc may put two buffers.
        mix(target + 4, source + 12, 16);
        std::printf("%td\n", std::count(target, target + 64, 1.0f));
    }
}
