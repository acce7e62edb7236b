"""The cut structure, which every analysis shares: B, determinacy, flexibilities and linear algebra."""
