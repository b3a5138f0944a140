"""The paper's objects written out from its text, and the small cases they are tried on."""
