"""Language packs, phone alphabets and icons, as data."""
