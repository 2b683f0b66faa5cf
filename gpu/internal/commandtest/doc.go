// Package commandtest tests the CUDA build of the command, on the test driver or on real GPUs.
package commandtest
