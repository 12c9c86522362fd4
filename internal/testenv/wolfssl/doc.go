// Package wolfssl lets tests check key messages against wolfSSL, an independent
// implementation of SAKKE and ECCSI. It compiles a small C program against the
// installed library and runs it, so nothing of wolfSSL is linked into gms.
package wolfssl
