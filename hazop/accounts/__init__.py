"""Users, invitations, API tokens, single sign-on and e-mail."""
