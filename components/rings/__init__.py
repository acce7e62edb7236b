"""Ring girders: the beam of Krüger and the thin-walled ring of Vlasov."""
