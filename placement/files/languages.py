"""Languages by name, so that a family's and an affiliate's spellings meet."""

import re
import string
from collections.abc import Mapping
from types import MappingProxyType

from placement.files.names import name_key

# Only other names for one language. Neighbours such as Dari and Farsi stay apart, since
# whether an interpreter of one can serve the other is the agency's call.
_OTHER_NAMES = {
    "Amharic": ("Amarigna", "Amharinya"),
    "Arabic": ("Standard Arabic", "Modern Standard Arabic"),
    "Bengali": ("Bangla",),
    "Burmese": ("Myanmar",),
    "Dari": ("Afghan Persian", "Eastern Farsi"),
    "English": ("Eng", "En"),
    "Farsi": ("Persian", "Western Farsi", "Iranian Persian"),
    "French": ("Français", "Francais"),
    "Haitian Creole": ("Kreyol", "Kreyòl"),
    "Hakha Chin": ("Haka Chin", "Hakha"),
    "Karenni": ("Kayah",),
    "Khmer": ("Cambodian",),
    "Kinyarwanda": ("Ikinyarwanda", "Kinyarwandan"),
    "Kirundi": ("Rundi", "Ikirundi"),
    "Kurmanji": ("Northern Kurdish", "Kurdish Kurmanji"),
    "Lao": ("Laotian",),
    "Luganda": ("Ganda",),
    "Maay": ("Maay Maay", "Mai Mai", "Af Maay"),
    "Nepali": ("Nepalese",),
    "Oromo": ("Afaan Oromo", "Afaan Oromoo", "Oromiffa"),
    "Pashto": ("Pashtu", "Pushto", "Pushtu", "Pakhto"),
    "Punjabi": ("Panjabi",),
    "Pwo Karen": ("Pwo",),
    "Rohingya": ("Ruáingga",),
    "Sgaw Karen": ("Sgaw",),
    "Somali": ("Af Soomaali", "Somalian"),
    "Sorani": ("Central Kurdish", "Kurdish Sorani"),
    "Spanish": ("Español", "Espanol", "Castilian"),
    "Swahili": ("Kiswahili", "Ki-Swahili"),
    "Tedim Chin": ("Tiddim Chin", "Tedim"),
    "Tigrinya": ("Tigrigna", "Tigrinia"),
    "Ukrainian": ("Ukranian",),
    "Uyghur": ("Uighur",),
}

# With no other name here. They are listed to tell a slip of the hand from a language.
_FURTHER = (
    "Acholi, Afar, Akan, Albanian, Anuak, Aramaic, Armenian, Assyrian, Azerbaijani, Balochi,"
    "Bambara, Bari, Belarusian, Bembe, Bilen, Bosnian, Cantonese, Chaldean, Chin, Chinese, Creole,"
    "Croatian, Dinka, Dzongkha, Ewe, Falam, Fula, Fulani, Fur, Georgian, German, Gujarati, Harari,"
    "Hausa, Hazaragi, Hebrew, Hindi, Hmong, Igbo, Indonesian, Italian, Kachin, Karen, Kazakh,"
    "Kibembe, Kikongo, Kinyamulenge, Kirmanjki, Korean, Krahn, Krio, Kunama, Kurdish, Kyrgyz,"
    "Lingala, Malay, Mam, Mandarin, Mandinka, Masalit, Mizo, Moldovan, Mon, Nuer, Pashai, Polish,"
    "Portuguese, Rakhine, Romani, Romanian, Russian, Saho, Sango, Serbian, Shan, Shilluk, Shona,"
    "Sindhi, Sinhala, Soninke, Swati, Syriac, Tagalog, Tajik, Tamil, Thai, Tibetan, Tigre,"
    "Tshiluba, Turkish, Turkmen, Twi, Urdu, Uzbek, Vietnamese, Wolof, Yoruba, Zaghawa, Zomi, Zulu"
)


def _words(text: str) -> tuple[str, ...]:
    """The same for "Sgaw Karen", "Karen, S'gaw" and "Karen (Sgaw)"."""
    return tuple(sorted(re.findall(r"\w+", re.sub("['’]", "", name_key(text)))))


_BUILT_IN = {
    _words(other): name for name, others in _OTHER_NAMES.items() for other in (name, *others)
}


def is_known_language(text: str) -> bool:
    return _words(text) in _BUILT_IN


def list_spellings(synonyms: Mapping[str, str]) -> dict[str, str]:
    """Every name that Annie or the agency has for a language, with the language."""
    names = [*map(str.strip, _FURTHER.split(",")), *synonyms, *synonyms.values()]
    names += [other for name, others in _OTHER_NAMES.items() for other in (name, *others)]
    return {name: language_name(name, synonyms) for name in names}


def language_name(text: str, synonyms: Mapping[str, str] = MappingProxyType({})) -> str:
    """One spelling for each language. `synonyms` maps the agency's other names to languages."""
    added = {_key(other): _usual(name) for other, name in synonyms.items()}
    usual = _usual(text)
    return added.get(_key(text)) or added.get(_key(usual)) or usual


def _usual(text: str) -> str:
    return _BUILT_IN.get(_words(text)) or string.capwords(_key(text))


def _key(text: str) -> str:
    return name_key(text).replace("’", "'")
