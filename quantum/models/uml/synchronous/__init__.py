"""Synchronous time: one command, in which every region and every failure mode takes its step."""
