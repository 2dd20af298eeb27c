"""The words that people put above their columns, in many languages. `names` matches them."""

import re

# Names that could hardly be anything but a header.
_FOLLOWING = ("followed follower", "followee follower", "following follower", "influencer follower")
PLAIN_ENDS = (
    *("source target", "from to", "src dst", "src dest", "src tgt", "src trg", "origin destination"),
    *("source destination", "origin dest", "sender receiver", "sender recipient", "von nach", "quelle ziel"),
    *("kaynak hedef", "nereden nereye", "origen destino", "origine destination", "source cible"),
    *("origem destino", "origine destinazione", "desde hasta", "van naar", "asal tujuan", "откуда куда"),
    *("起点 终点", "مبدا مقصد", "از به", *_FOLLOWING),
)
FOLLOWED_WORDS = "followed followee following follows influencer retweeted mentor cited idol"
FOLLOWER_WORDS = "follower subscriber retweeter mentee citing fan"
# Influence runs from the first of each pair to the second.
FOLLOWING = (
    *(*_FOLLOWING, "follows follower", "friend follower", "leader follower", "influencer influenced"),
    *("retweeted retweeter", "channel subscriber"),
    *(
        f"{who} {follower}"
        for who in ("user", "account", "person")
        for follower in ("follower", "followedby")
    ),
    *(
        f"{followed} {who}"
        for who in ("user", "account", "person")
        for followed in ("follows", "following", "followed", "followee")
    ),
)
TOTAL = re.compile(r"(?i)((grand|sub) ?)?(totals?|sum|summe|gesamt|toplam|totale|итого|合计|جمع):?")
# Names that could also be those of two nodes.
OTHER_ENDS = (
    *("start end", "tail head", "parent child", "ego alter", "source sink", "u v", "i j", "de a"),
    *("init term", "start ziel", "person friend", "user friend", "caller callee", *FOLLOWING),
)
END_WORDS = r"(node|vertex|id|name|label|city|station|airport|place|point|user|handle|account|screen)*"
CUSTOMER_WORDS = (
    "customer client tract demand request household patient "
    "kunde kunden cliente clienti musteri demanda "
    "klant klanten klient klienci pelanggan клиент клиенты 客户 需求点"
)
SITE_WORDS = (
    "site depot facility facilities warehouse dc plant store hub hospital candidate supplier "
    "lager standort standorte almacen almacenes bodega deposito planta armazem entrepot usine magazzino "
    "magazzini magazijn magazyn gudang depo tesis склад склады 仓库 配送中心"
)

# Best first. A name with * may also be one word of a longer name; those joined by + must all be there.
_DEMAND = (
    "demand* demands* firstdemand demand1 population* pop* weight w nachfrage* bedarf* einwohner* "
    "demande* demanda* talep* nufus* تقاضا* جمعیت* inhabitants* residents* einwohnerzahl* "
    "bevolkerung* habitants* poblacion* habitantes* populacao* popolazione* abitanti* inwoners* domanda* "
    "vraag popyt* ludnosc* permintaan* penduduk* спрос* население* 需求* 人口* 需要* 수요* 인구*"
)
_SITE_SYNONYMS = {
    "protection_cost": "protection+cost* protect+cost* fortification+cost* fortify+cost* hardening+cost* "
    "defence+cost* defense+cost* schutzkosten*",
    "attack_cost": "attack+cost* interdiction+cost* destroy+cost* angriffskosten*",
    "failure": "failure* fail* outage* disruption* ausfallwahrscheinlichkeit*",
    "capacity": "capacity* cap kapazitat* kapazitaet* capacite* capacidad* kapasite* ظرفیت*",
    "opening_cost": "opening+cost* open+cost* build+cost* construction+cost* setup+cost* eroffnungskosten*",
    "expansion_cost": "expansion+cost* expand+cost* extension+cost* erweiterungskosten*",
    "extra_capacity": "extra+capacity* additional+capacity* added+capacity* expansion+capacity* "
    "zusatzkapazitat*",
}
LINK_SYNONYMS = {
    "weight": "weight* edgeweight linkweight w wt value strength* count frequency* gewicht* poids* peso* "
    "agirlik* وزن* waga* bobot* вес* 权重*",
    "probability": "probability* prob* p pr chance* wahrscheinlichkeit* olasilik* احتمال* likelihood* "
    "probabilite* probabilidad* proba* pij puv",
    "length": "length* distance* dist* len edgelength linklength km* miles* kilometres* kilometers* cost* "
    "traveltime lange* laenge* entfernung* distanz* longueur* distancia* uzunluk* mesafe* طول* فاصله* "
    "metres* meters* minutes* mins* hours* duration* time* fahrzeit* minuten* dauer* duree* tiempo* sure "
    "distanza* afstand* odleglosc* dystans* jarak* расстояние* длина* 距离* 距離* 거리*",
    "direction": "type directed oneway",
    "demand": _DEMAND,
    **_SITE_SYNONYMS,
}
NODE_SYNONYMS = {
    "id": "nodeid node vertex vertexid key knoten dugum شناسه گره index no nr number nodo noeud 编号",
    "label": "name nodename nodelabel sharedname city cityname town place site location title "
    "stadt ort nom nombre ad isim sehir نام شهر nome naam nazwa nama ciudad cidade ville citta miasto kota "
    "название имя город 名称 姓名 城市 名前 이름",
    "x": "x* xcoord* xcoordinate coordx xpos posx easting* rechtswert*",
    "y": "y* ycoord* ycoordinate coordy ypos posy northing* hochwert*",
    "latitude": "latitude* lat* breite* breitengrad* latitud* enlem* عرضجغرافیایی intptlat* lt "
    "latitudine* lattitude* breedtegraad* lintang* szerokosc* широта* 纬度* 緯度* 위도*",
    "longitude": "longitude* lon* long* lng* langengrad* longitud* boylam* طولجغرافیایی lange* laenge* "
    "laengengrad* lg intptlon* intptlong* longitudine* longtitude* lengtegraad* bujur* dlugosc* "
    "долгота* 经度* 經度* 経度* 경도*",
    "demand": _DEMAND,
    "kind": "type role nodetype",
    "leader_cost": "leader+cost*",
    "follower_cost": "follower+cost* rival+cost*",
    "positive_threshold": "positive+threshold*",
    "negative_threshold": "negative+threshold*",
    "value": "value* worth* wert valeur valor",
    "cost": "cost* costs* price* fee* kosten* preis* cout* prix* coste* costo* maliyet*",
    **_SITE_SYNONYMS,
}
# With one of these, a name speaks about the quantity, or about another, and does not give it.
ABOUT = re.compile(
    r"\b(density|growth|change|rank|share|ratio|id|code|type|class|category|capita|km 2|sq|index|date|"
    r"log|error|std|sd|speed|limit|stamp|created|time zone|per (km|mile|hour|h)|p value)\b"
)
ALSO_ABOUT = {
    "failure": {"cost", "count", "number", "days", "hours", "start", "end"},
    "length": {"per", "toll", "start", "end", "arrival", "departure"},
}
# Words that are known even when run together with another, as in `annualdemand` or `TOTPOP`.
GLUED = re.compile(
    r"(demand|population|probability|distance|capacity|(?:lat|long)itude)(.{3,})|(lat|long?|lng|pop)(deg|dd|est.*)"
    r"|(.{3,}?)(demand|population|probability|distance|capacity|(?:lat|long)itude|lat|long?|lng|pop)"
    # Chinese and Japanese have no spaces.
    r"|.*?(纬度|緯度|经度|經度|経度|需求|人口|距离|距離).*"
)
UNITS = {
    "km": "km kms kilometres kilometers kilometer",
    "miles": "mi mile miles",
    "m": "m metres meters meter",
    "ft": "ft feet",
    "min": "min mins minutes minuten",
    "h": "h hr hrs hours",
    "s": "s sec secs seconds",
    "time": "time duration traveltime fahrzeit dauer duree tiempo sure",
    "cost": "cost",
}
# Only with a period are these a flow, as in "Pallets per week". Alone they might be a stock or a capacity.
_GOODS = "pallets tonnes tons kg litres units cases crates boxes parcels loads trips visits calls patients"
_PERIODS = "day daily week weekly wk month monthly year yearly yr annual"
# Taken for the demand only where no column has a better name.
AMOUNTS = (
    "orders* order+count* order+quantity* quantity* qty* volume sales* deliveries* shipments* households* "
    "bestellungen* auftrage* menge* absatz* pedidos* cantidad* quantidade* ventas* vendas* commandes* "
    "quantite* ventes* ordini* quantita* siparis* miktar* заказы* количество* 订单量* "
    "销量* 数量* units+required* units+sold* "
) + " ".join(f"{goods}+{period}*" for goods in _GOODS.split() for period in _PERIODS.split())
NOMINATION_WORDS = (
    "friend bestfriend bff buddy nomination nominee nominated choice choose chosen pick alter contact peer "
    "neighbor neighbour adjacent advisor adviser advice colleague classmate partner freund freundin wahl "
    "amigo amiga amic eleccion escolha ami amie choix amico scelta vriend keuze arkadas tercih teman pilihan "
    "przyjaciel wybor друг выбор دوست 朋友 好友"
)
# A nomination under one of these words is no tie.
REJECTION_WORDS = (
    "not dislike disliked least enemy enemies avoid reject rejected rejection negative neg never worst bully "
    "nicht ablehnung rechazo no menos rejet pas niet не"
)
