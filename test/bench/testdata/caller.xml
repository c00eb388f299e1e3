<?xml version="1.0" encoding="UTF-8"?>
<scenario name="Call, and hang up once it is answered">
  <send><![CDATA[
    INVITE sip:[service]@127.0.0.1 SIP/2.0
    Via: SIP/2.0/TLS [shim];branch=[branch]
    Max-Forwards: 70
    From: <sip:[ext]@127.0.0.1>;tag=caller[call_number]
    To: <sip:[service]@127.0.0.1>
    Call-ID: [call_id]
    CSeq: 1 INVITE
    Contact: <sip:[ext]@[shim];transport=tls>
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=- [call_number] 1 IN IP4 127.0.0.1
    s=-
    c=IN IP4 127.0.0.1
    t=0 0
    m=audio 9 RTP/SAVP 8
    a=rtpmap:8 PCMA/8000
    a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:dGhlIGNhbGxlcidzIGtleSwgYW5kIGl0cyBzYWx0
  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="180" optional="true"/>
  <recv response="200" rrs="true"/>
  <send><![CDATA[
    ACK [next_url] SIP/2.0
    Via: SIP/2.0/TLS [shim];branch=[branch]
    Max-Forwards: 70
    [routes]
    [last_From:]
    [last_To:]
    Call-ID: [call_id]
    CSeq: 1 ACK
    Content-Length: 0
  ]]></send>
  <send><![CDATA[
    BYE [next_url] SIP/2.0
    Via: SIP/2.0/TLS [shim];branch=[branch]
    Max-Forwards: 70
    [routes]
    [last_From:]
    [last_To:]
    Call-ID: [call_id]
    CSeq: 2 BYE
    Content-Length: 0
  ]]></send>
  <recv response="200"/>
</scenario>
