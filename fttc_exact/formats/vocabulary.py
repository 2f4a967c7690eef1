"""Words that headings and cells use, in the commonest languages.

They back up what the cells show. A table in another language is read from its cells alone, or is
refused with the flags that settle it.
"""

import re
import unicodedata
from functools import cache, cached_property, lru_cache

_LONGEST = 300
_MARKS = re.compile("[\u0300-\u036f]")
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")
_PAST_THE_START = re.compile(r"[(\[]|.\?")
_GAP = re.compile(r"[\W_]+")


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """Plain small letters and digits, with one space between words.

    >>> folded("1er Vœu:"), folded("StudentID"), folded("Öğrenci_adı")
    ('1er vœu', 'student id', 'ogrenci adi')
    """
    return _GAP.sub(" ", _plain(_CAMEL.sub(" ", text[:_LONGEST]).casefold())).strip()


def _plain(text: str) -> str:
    bare = _MARKS.sub("", unicodedata.normalize("NFKD", text))
    return unicodedata.normalize("NFC", bare).replace("ı", "i")


class Words:
    """Some words, as patterns over folded text. A "*" stands for any ending.

    Compiling them all would take longer than reading most tables, so that waits until a text
    has the start of one.
    """

    def __init__(self, patterns: str) -> None:
        self._given = patterns

    @cached_property
    def _patterns(self) -> list[str]:
        patterns = _plain(self._given).replace("*", "[a-z]{0,12}").split()
        return [pattern.replace("_", " ") for pattern in patterns]

    @cached_property
    def pattern(self) -> str:
        """One pattern for any of the words."""
        return f"(?:{'|'.join(self._patterns)})"

    @cached_property
    def _starts(self) -> list[tuple[str, str]]:
        return [(_PAST_THE_START.split(pattern, 1)[0], pattern) for pattern in self._patterns]

    @cached_property
    def _any_start(self) -> tuple[str, ...]:
        return tuple(start for start, _ in self._starts)

    def within(self, text: str) -> bool:
        """Whether one of the words stands in the text."""
        plain = folded(text)
        return not _is_wordless(plain) and any(
            start in plain and _compiled(pattern).search(plain) for start, pattern in self._starts
        )

    def are(self, text: str) -> bool:
        """Whether the text is one of the words, and no more."""
        plain = folded(text)
        if _is_wordless(plain) or not plain.startswith(self._any_start):
            return False
        return any(plain.startswith(s) and _compiled(p).fullmatch(plain) for s, p in self._starts)


def any_within(text: str, *vocabularies: Words) -> bool:
    """Whether a word of any of these stands in the text."""
    return any(vocabulary.within(text) for vocabulary in vocabularies)


def made_of(text: str, *vocabularies: Words) -> bool:
    """Whether the text has no other words than these."""
    return all(any_within(word, *vocabularies) for word in folded(text).split())


def _is_wordless(plain: str) -> bool:
    return not plain.strip("0123456789 ")


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z]){pattern}(?![a-z])")


# What a column holds

AGENT = Words(
    """agents? students? studentid pupils? reviewers? person people participants? voters?
    members? who applicants? candidates? users? userid employees? child campers? learners?
    players? residents? volunteers? tenants? bidders? attendees? schüler* studierende* teilnehm*
    élèves? étudiante?s? estudiantes? alumn[oa]s? alun[oa]s? student[ei] leerling* öğrenci*
    uczeń студент ученик участник תלמיד סטודנט 学生 生徒 학생"""
)
NAME = Words(
    """names? fullname username surname firstname lastname forename vorname nachname noms?
    prénom nombre apellidos? nome cognome naam navn namn nimi imię nazwisko jméno név ad adı
    adınız soyad* isim имя фио фамилия όνομα שם الاسم 氏名 名前 姓名 이름 성명"""
)
GIVEN_NAME = Words(
    "first_?name given_name forename vorname prénom voornaam imię nombre nome имя ad"
)
FAMILY_NAME = Words(
    """last_?name family_name surname nachname nom achternaam nazwisko apellidos? cognome
    фамилия soyad*"""
)
IDENTIFIER = Words("ids? uid netid number no nr num roll matri* login code 学籍番号 学号 학번")
RESPONSE = Words("responses? respondent collector submission entry ip")
SOMEONE_ELSE = Words(
    "supervisors? advis[eo]rs? teachers? parents? guardians? partners? friends? school lehrer*"
)
HOUSE = Words(
    """houses? projects? projectid papers? rooms? courses? clubs? topics? items? itemid objects?
    slots? shifts? seminars? workshops? activity activities electives? modules? submissions?
    tasks? schools? hospitals? labs? sessions? projekte? kurse? thema themen raum räume projets?
    cours sujet atelier proyectos? curso taller projetos? progett[oi] corso proje ders
    проект курс тема פרויקט 项目 科目"""
)
CHOICE = Words(
    """choices? prefs? preferences? rank ranking priority wish pick wahl wunsch präferenz
    priorität prio choix vœu voeu opción elección preferencia opção escolha scelta preferenza
    keuze voorkeur valg? tercih* wybór выбор приоритет επιλογή בחירה עדיפות 希望 志望 志愿 지망
    순위"""
)
FAVOURITE = Words("favou?rite preferred top best main lieblings* favorit*")
FALLBACK = Words(
    """back_?up reserve fall_?back alternat(?:e|ive) last_resort otherwise plan_b runner_up
    ersatz* reserva riserva yedek last_choice"""
)
NO_CHOICE = Words(
    """not never least avoid worst exclude* veto allocated assigned allocation result current*
    previous* last_year nicht before"""
)
REMARK = Words(
    """remarks? notes? comments? e_?mail e_?mail_address feedback anything_else why reasons?
    motivation explain justif* bemerkung* kommentar* anmerkung* begründung warum commentaires?
    remarques? pourquoi comentarios? observaciones opmerking* 備考 理由 备注 комментарий"""
)
TIMESTAMP = Words(
    """time_?stamp (?:start|completion|end|last_modified|submission)_(?:time|date)
    (?:submitted|created|recorded)(?:_at|_on|_date)? date_submitted
    date zeitstempel horodateur marca_temporal tijdstempel zaman_damgası
    タイムスタンプ"""
)
ATTRIBUTE = Words(
    """years? yr age grades? gpa cgpa wam marks ids? phone mobile tel zip postcode semester
    cohort credits ects seniority lottery dob birth* index roll matri* jahr jahrgang klasse
    alter stufe année âge classe año edad idade anno età leeftijd jaar klas sınıf yaş класс
    возраст 学年 年齢 年级 gender sex homeroom siblings attendance absences"""
)
MAYBE_ATTRIBUTE = Words(
    """mark class form group level section room floor number no nr num rank score points
    priority position order weight major department dept programme program team house note row
    sn"""
)
SUMMARY = Words(
    """(?:grand_|row_)?(?:totals?|sum) avg average mean median count std stdev overall
    (?:total|average|avg|mean)_(?:score|points|rank|rating) summe gesamt mittelwert durchschnitt
    schnitt moyenne somme promedio totale totaal gemiddelde toplam ortalama итого среднее 合計
    平均 合计"""
)
CAPACITY = Words(
    """capacity capacities caps? seats places spaces spots slots quotas? supply units limits?
    max maximum upper size vacancies openings beds kapazität* plätze capacité capacidad plazas
    cupos? vagas capacità posti capaciteit plaatsen platser kontenjan kapasite miejsca мест
    вместимость квота מכסה מקומות 定員 容量 名额 정원"""
)
NOT_UNITS = Words(
    """age costs? fees? prices? budget duration hours minutes length credits ects difficulty gpa
    kosten preis dauer prix coût precio"""
)
MINIMUM = Words("min minimum minimums lower least mindest* mínimo minimo")
TAKEN = Words("taken used filled enrolled")
OF_PEOPLE = Words(
    """of no number num nr per total available students? people participants? group class room
    anzahl"""
)
AMOUNT = Words("amounts? units? shares? fractions? quantity qty portion anteil menge cantidad")
PLACED = Words(
    """assign* allocat* placed placement result matched match gets got given outcome final
    zuteilung zugeteilt* affectation asignad[oa]"""
)

# Which way numbers run

RANKS = Words(
    """ranks? ranked rankings? rang rangfolge reihenfolge rangliste platz classement classez
    classer ordena ordene ordine classifica rangschik* sırala* sıra ранг דירוג דרג 順位 排名
    排序"""
)
SCORES = Words(
    """scores? ratings? points utility utilities punkte bewertung puntos puntuación pontos
    punteggio punten puan* балл оценка ציון 点数 評価 评分"""
)
RATE = Words("rate stars how_(?:much|interested|keen) bewerte* notez")
ORDER = Words(
    "order ordered prefs? preferences? choices priority priorities position orden ordem ordre"
)
WEIGHT = Words("bids? weights? values? votes stars gebot")
BEST = Words("best most highest favou?rite top first love* very_interested beste* meilleur mejor")
WORST = Words("worst least lowest last hate* not schlecht* pire peor")
TICK_ALL = Words(
    "all_that tick check_all select_all choose_all availab* acceptable can_you could_you ankreuzen"
)

ORDINALS = tuple(
    map(
        Words,
        (
            """first erst(?:e[rs]?)? premi[eè]re? primer[ao]? primeir[ao] prim[ao] eerste första
            første birinci ilk pierwsz[ya] перв(?:ый|ая|ое) ראשונה ראשון 第一""",
            """second zweit(?:e[rs]?)? deuxième segund[ao] second[aoe] tweede andra ikinci drugi
            втор(?:ой|ая|ое) שנייה שניה 第二""",
            """third dritt(?:e[rs]?)? troisième tercer[ao]? terceir[ao] terz[ao] derde tredje
            üçüncü trzeci трет(?:ий|ья|ье) שלישית 第三""",
            "fourth viert(?:e[rs]?)? quatrième cuart[ao] quart[ao] vierde dördüncü רביעית 第四",
            "fifth fünft(?:e[rs]?)? cinquième quint[ao] vijfde beşinci חמישית 第五",
            "sixth sechst(?:e[rs]?)? sixième sext[ao]",
            *("seventh", "eighth", "ninth", "tenth", "eleventh", "twelfth"),
        ),
    )
)

# What a cell says

FILLER = Words(
    """n_?a nan none null nil nothing blank empty not_applicable not_ranked unranked no_answer
    no_(?:other_|further_|more_|second_|third_)?(?:choice|preference|pref|selection)s?
    no(?:choice|preference|pref)s? keine? keins k_a aucune? néant ningun[oa] nenhuma? nessun[oa]
    geen ingen yok brak нет_выбора אין なし 特になし 无 없음"""
)
NO_HOUSE = Words(
    """no tb[acd] any (?:please_)?(?:select|choose)(?:_one|_an_option)? don_?t_(?:care|mind|know)
    none_of_(?:these|them|the_above) not_sure no_thanks no_others? nothing_else n_a_no_[a-z_]+"""
)
NOBODY = Words(
    """un(?:assigned|allocated|matched|placed) not_(?:assigned|allocated|matched|placed) nobody
    no_(?:one|seat|match|project|house|place) vacant free open wait_?list*"""
)
NEVER = Words(
    """conflict* coi unavailable not_available never unacceptable impossible can_?not can_t veto
    busy nie niemals jamais nunca indisponible"""
)
YES = Words(
    "yes y true checked selected ok ja oui sí sim tak evet да כן はい 是 wahr vrai verdadero"
)
NO = Words("no n false unchecked nein nee nej non não hayır нет לא いいえ 否 falsch faux falso")
# Grades of liking, best first. Two words of one grade in a table leave their order open.
GRADES = (
    Words(
        """love(?:_it)? eager excellent ideal definitely must_have extremely_[a-z]+
        strongly_(?:agree|prefer|like)"""
    ),
    Words("very_(?:interested|high|good|keen|much|happy|likely) most_preferred sehr_gerne?"),
    Words("preferred prefer high good like(?:_it)? want keen interested agree happy gerne?"),
    YES,
    Words(
        """available willing acceptable fine okay nice_to_have
        (?:somewhat|moderately|fairly)_interested"""
    ),
    Words(
        """maybe possibly medium neutral indifferent if_need_be if_needed if_necessary in_a_pinch
        fair slightly_interested vielleicht peut_être quizás tal_vez talvez misschien belki"""
    ),
    Words("low poor bad dislike disagree rather_not prefer_not not_very_[a-z]+ ungern"),
    NO,
    Words(
        """not_(?:interested|willing|preferred) uninterested least_preferred last_choice no_thanks
        don_?t_want"""
    ),
    Words("hate(?:_it)? very_(?:low|poor|bad) strongly_dis(?:agree|like) not_at_all(?:_[a-z]+)?"),
)
FIRST_UNWANTED_GRADE = 6
WEEKDAY = Words(
    """(?:mon|tues?|wed|wednes|thu|thurs?|fri|sat|satur|sun)(?:day)? montag dienstag lundi mardi
    lunes"""
)
