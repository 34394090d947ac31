/* bcryptprimitives.dll for Wine 8, which has none. Rust's standard library imports this one function from it, so no
 * Rust program starts without it. It goes into the tests' Wine prefix, and is never shipped. */

#include <windows.h>

#include <bcrypt.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *bytes, SIZE_T count) {
    return BCRYPT_SUCCESS(BCryptGenRandom(NULL, bytes, (ULONG)count, BCRYPT_USE_SYSTEM_PREFERRED_RNG));
}
