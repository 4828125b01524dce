package main

type inputCommands struct{}
