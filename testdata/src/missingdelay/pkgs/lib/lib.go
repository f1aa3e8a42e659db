package lib

import "example/missingdelay/pkgs/store"

func Listed(text string) store.Item { return store.New(text) }

func With(build func(string) store.Item, text string) store.Item { return build(text) }
