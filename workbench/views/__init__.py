"""Steps as pictures: the player, stand-alone HTML, GIFs and still figures."""
