"""The host side of Turnstile: it builds, boots, and reads what the guest prints."""

VERSION = "0.1.0"
