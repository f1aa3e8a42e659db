//go:build !tracing

package main

func tracef(string, ...any) {}
